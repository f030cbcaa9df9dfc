#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace HctVem
{
  /**
   * The output folder. A file is either whole or as it was before. The files
   * that a run replaces are kept in `replaced` until it has ended well.
   */
  class ResultFolder
  {
  public:
    static constexpr const char *replaced = "replaced-results";
    static constexpr const char *refused  = "refused-run";

    explicit ResultFolder(std::filesystem::path path)
      : path(std::move(path))
    {
    }

    /// Create the folder, and refuse it unless a file can be written there.
    void
    prepare() const;

    void
    write(const std::string &name, const std::vector<std::string_view> &parts);

    void
    write(const std::string &name, const std::string &content)
    {
      write(name, std::vector<std::string_view>{content});
    }

    /// Drop the replaced files.
    void
    commit() const;

    bool
    has_replaced_files() const;

    /// Move this run's files to `refused`, and put the replaced ones back.
    void
    roll_back() const;

    const std::filesystem::path path;

  private:
    /// Within `replaced`, for the files of a run that did not finish.
    static constexpr const char *unfinished = "unfinished";

    void
    remove_empty_folders() const;

    /// The files written, each with the copy of what it replaced, if anything.
    std::map<std::string, std::filesystem::path> written;
  };
} // namespace HctVem
