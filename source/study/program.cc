#include "study/program.h"

#include <list>

#include "study/study.h"

namespace HctVem
{
  void
  run_files(const Request      &request,
            const Communicator &communicator,
            std::ostream       &log)
  {
    std::vector<Parameters> all;
    communicator.together([&] {
      for (const std::filesystem::path file : request.files)
        {
          all.push_back(
            read_parameters(file,
                            request.overrides,
                            request.output,
                            request.files.size() > 1 ? file.stem() : ""));
          for (std::size_t other = 0; other + 1 < all.size(); ++other)
            if (all[other].output.directory.lexically_normal() ==
                all.back().output.directory.lexically_normal())
              refuse(all[other].file.string(),
                     " and ",
                     file.string(),
                     " would both write to ",
                     all.back().output.directory.string(),
                     ". Rename one, or run them apart.");
        }
    });

    std::ostream     silence(nullptr);
    std::list<Study> studies;
    for (const Parameters &parameters : all)
      with_context(parameters.file.string(), [&] {
        studies.emplace_back(parameters,
                             communicator,
                             communicator.is_root() ? log : silence,
                             request.log_is_terminal);
      });
    for (const Study &study : studies)
      study.prepare_output();
    for (const Parameters &parameters : all)
      {
        with_context(parameters.file.string(), [&] { studies.front().run(); });
        studies.pop_front();
      }
  }
} // namespace HctVem
