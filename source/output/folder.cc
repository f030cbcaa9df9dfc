#include "output/folder.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    namespace fs = std::filesystem;

    fs::path
    temporary_in(const fs::path &folder, const std::string &name)
    {
      return folder / concatenate('.', name, '.', getpid(), ".partial");
    }

    /// Some file systems report a full disk only on fsync() or close().
    std::error_code
    write_to_disk(const fs::path                      &file,
                  const std::vector<std::string_view> &parts)
    {
      const int descriptor =
        open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
      if (descriptor < 0)
        return {errno, std::generic_category()};

      int error = 0;
      for (std::string_view content : parts)
        while (!content.empty() && error == 0)
          if (const ssize_t n =
                ::write(descriptor, content.data(), content.size());
              n >= 0)
            content.remove_prefix(n);
          else if (errno != EINTR)
            error = errno;
      if (error == 0 && fsync(descriptor) != 0 && errno != EINVAL)
        error = errno;
      if (close(descriptor) != 0 && error == 0)
        error = errno;
      return {error, std::generic_category()};
    }

    std::error_code
    keep_copy(const fs::path &file, const fs::path &copy)
    {
      std::error_code error;
      fs::create_directory(copy.parent_path(), error);
      fs::remove(copy, error);
      fs::create_hard_link(file, copy, error);
      if (error)
        fs::copy_file(file, copy, error);
      return error;
    }
  } // namespace

  void
  ResultFolder::prepare() const
  {
    std::error_code error, ignored;
    fs::create_directories(path, error);
    const fs::path trial = temporary_in(path, "trial");
    if (!error)
      error = write_to_disk(trial, {"trial\n"});
    fs::remove(trial, ignored);

    if (error)
      throw Error(concatenate("cannot write to the output folder ",
                              path.string(),
                              ": ",
                              error.message(),
                              ". Choose another with --output."),
                  error != std::errc::no_space_on_device);
  }

  void
  ResultFolder::write(const std::string                   &name,
                      const std::vector<std::string_view> &parts)
  {
    const fs::path  file = path / name, temporary = temporary_in(path, name);
    std::error_code ignored, error = write_to_disk(temporary, parts);

    // If a copy is still there, the file is from a run that did not finish, and
    // the copy must stay.
    fs::path copy;
    if (written.count(name) == 0 && fs::is_regular_file(file, ignored))
      copy = fs::exists(path / replaced / name, ignored) ?
               path / replaced / unfinished / name :
               path / replaced / name;
    if (!error && !copy.empty())
      error = keep_copy(file, copy);
    if (!error)
      fs::rename(temporary, file, error);
    if (error)
      {
        fs::remove(temporary, ignored);
        fail("cannot write ", file.string(), ": ", error.message(), ".");
      }
    written.emplace(name, copy);
  }

  void
  ResultFolder::commit() const
  {
    std::error_code ignored;
    for (const auto &entry : written)
      for (const fs::path &folder :
           {path / replaced / unfinished, path / replaced})
        fs::remove(folder / entry.first, ignored);
    remove_empty_folders();
  }

  bool
  ResultFolder::has_replaced_files() const
  {
    return std::any_of(written.begin(), written.end(), [](const auto &entry) {
      return !entry.second.empty();
    });
  }

  void
  ResultFolder::roll_back() const
  {
    std::error_code ignored;
    fs::create_directory(path / refused, ignored);
    for (const auto &[name, copy] : written)
      {
        fs::rename(path / name, path / refused / name, ignored);
        if (!copy.empty())
          fs::rename(copy, path / name, ignored);
      }
    remove_empty_folders();
  }

  void
  ResultFolder::remove_empty_folders() const
  {
    std::error_code ignored;
    fs::remove(path / replaced / unfinished, ignored);
    fs::remove(path / replaced, ignored);
  }
} // namespace HctVem
