#include "study/parameters.h"

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string/replace.hpp>

#include "base/error.h"
#include "base/text.h"

#include "study/settings.h"

namespace HctVem
{
  namespace
  {
    using dealii::ParameterHandler;

    /// Call @p action with the key's own name, inside its subsection.
    template <typename Action>
    void
    at_key(ParameterHandler &handler, const Key &key, const Action &action)
    {
      const std::vector<std::string> path = split(key.path, '/');
      for (std::size_t i = 0; i + 1 < path.size(); ++i)
        handler.enter_subsection(path[i]);
      action(path.back());
      for (std::size_t i = 0; i + 1 < path.size(); ++i)
        handler.leave_subsection();
    }

    void
    declare(ParameterHandler &handler, const std::vector<Key> &keys)
    {
      for (const Key &key : keys)
        at_key(handler, key, [&](const std::string &name) {
          handler.declare_entry(
            name, key.default_value, *key.pattern, key.documentation);
        });
    }

    std::string
    print(const ParameterHandler             &handler,
          const ParameterHandler::OutputStyle style)
    {
      std::ostringstream out;
      handler.print_parameters(out,
                               style | ParameterHandler::KeepDeclarationOrder);
      std::string        text;
      std::istringstream lines(out.str());
      for (std::string line; std::getline(lines, line);)
        text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
      return trim(text) + '\n';
    }

    std::string
    absolute_name(const Setting &setting)
    {
      std::string name = unquote(setting.value);
      if (name.empty())
        return name;
      if (std::error_code ignored;
          !std::filesystem::exists(setting.folder / name, ignored))
        std::replace(
          name.begin(), name.end(), '\\', '/'); // as typed on Windows
      return std::filesystem::absolute(setting.folder / name).string();
    }

    void
    check_combinations(const Parameters &parameters, const bool has_geometry)
    {
      if (parameters.mesh.geometry == Geometry::file &&
          parameters.mesh.file.empty())
        refuse("Mesh/Geometry is file, but Mesh/File is not set.");
      if (!has_geometry && !parameters.mesh.file.empty())
        refuse("Mesh/File is set, but Mesh/Geometry is not. Add `set Geometry "
               "= file`.");
      for (const MethodOptions &method : parameters.discretizations.all())
        {
          const auto exclude = [&](const bool is_set, const char *objection) {
            if (is_set && !method.kind().is_galerkin)
              refuse("the method ", method.name(), objection);
          };
          exclude(
            parameters.refinement.is_adaptive,
            " does not support Refinement/Strategy = adaptive, since only "
            "hct has an error estimator.");
          exclude(!parameters.mesh.curves.empty(),
                  " does not support Mesh/Curves. Only hct has curved cells.");
          exclude(!parameters.problem.is_diffusion(),
                  " is only for Problem/Equation = diffusion.");
          exclude(parameters.problem.n_eigenvalues > 0,
                  " does not support Problem/Eigenvalues. Only hct has a true "
                  "mass matrix.");
        }
      if (parameters.problem.time.end > 0 && parameters.refinement.is_adaptive)
        refuse("Refinement/Strategy = adaptive cannot be combined with time "
               "steps (Time/End). "
               "Adapt a mesh to a steady problem, and read the saved one as "
               "Mesh/File.");
      if (parameters.problem.n_eigenvalues > 0 &&
          parameters.output.wants_condition_number)
        refuse("Output/Condition number must be false, since "
               "Problem/Eigenvalues is set.");
    }
  } // namespace

  Parameters
  read_parameters(const std::filesystem::path    &file,
                  const std::vector<std::string> &overrides,
                  const std::filesystem::path    &directory,
                  const std::filesystem::path    &subfolder)
  {
    Parameters parameters;
    parameters.file                      = file;
    const Keys                     keys  = parameters.keys();
    const std::vector<std::string> paths = keys.paths();

    // As in deal.II, the last value counts.
    std::map<std::string, Setting> settings;
    for (const Setting &setting : read_settings(file, paths))
      settings[setting.key] = setting;
    for (const std::string &text : overrides)
      {
        const Setting setting = parse_override(text, file.parent_path(), paths);
        settings[setting.key] = setting;
      }
    const bool has_geometry = settings.count("Mesh/Geometry") > 0;

    ParameterHandler handler;
    declare(handler, keys);
    const auto record = [&](const Key &key, const std::string &value) {
      at_key(handler, key, [&](const std::string &name) {
        handler.set(name, boost::replace_all_copy(value, "#", "\\#"));
      });
    };

    for (const Key &key : keys)
      {
        const Setting &setting =
          settings
            .try_emplace(key.path, Setting{key.path, key.default_value, "", ""})
            .first->second;
        std::string value =
          key.is_input_file ? absolute_name(setting) : setting.value;
        value = with_context(setting.origin + ": " + key.path,
                             [&] { return key.read(value); });
        if (key.path == "Output/Directory")
          {
            if (!directory.empty())
              parameters.output.directory = directory;
            if (!subfolder.empty())
              parameters.output.directory /= subfolder;
            value = parameters.output.directory.string();
          }
        record(key, value);
      }

    with_context(file.string(),
                 [&] { check_combinations(parameters, has_geometry); });
    parameters.resolved = std::string(resolved_heading) +
                          print(handler, ParameterHandler::ShortPRM);
    return parameters;
  }

  std::string
  document_parameters()
  {
    Parameters       unused;
    ParameterHandler handler;
    declare(handler, unused.keys());
    return print(handler, ParameterHandler::PRM);
  }
} // namespace HctVem
