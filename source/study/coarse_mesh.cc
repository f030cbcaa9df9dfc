#include "study/coarse_mesh.h"

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  namespace
  {
    constexpr double largest_error = 0.1;

    /// No estimate tells large errors apart.
    std::string
    amount(const double share)
    {
      return share > 0.5 ? "50% or more" :
                           concatenate("about ", std::lround(100 * share), '%');
    }

    /// Empty if nothing is far off.
    std::string
    describe_error(const Record &record)
    {
      const std::vector<double> &estimates = record.eigenvalue_estimates;
      if (const auto first = std::find_if(
            estimates.begin(),
            estimates.end(),
            [](const double share) { return share > largest_error; });
          first != estimates.end())
        return concatenate("the values from eigenvalue ",
                           first - estimates.begin() + 1,
                           " on may be too high, the worst by ",
                           amount(*std::max_element(first, estimates.end())));
      if (estimates.empty() && record.relative_estimate > largest_error)
        return "the solution may be off by " +
               amount(*record.relative_estimate) + " in the energy norm";
      if (record.error_of_variation > largest_error)
        return "the variation of u about its mean may be off by " +
               amount(record.error_of_variation) +
               ", as when a layer is thinner than the cells";
      return "";
    }

    const char *
    remedy(const Results &results, const Record &record)
    {
      if (results.dim == 3)
        return "Raise the degree, or take a finer mesh.";
      if (!results.is_adaptive)
        return "Raise Mesh/Level or the degree, or set Refinement/Strategy = "
               "adaptive.";
      if (record.stop == "tolerance")
        return "Lower Refinement/Tolerance.";
      if (record.stop == "cycle count")
        return "Raise Refinement/Cycles.";
      if (record.stop == "size limit")
        return "Raise the degree, or Refinement/Maximum unknowns if the memory "
               "allows.";
      return "The cells cannot get smaller. Raise the degree, or smooth the "
             "data where they are smallest.";
    }
  } // namespace

  std::optional<Note>
  find_coarse_mesh(const Results &results)
  {
    std::vector<std::string> findings;
    const Record            *last = nullptr;
    for (std::size_t row = 0; row < results.records.size(); ++row)
      if (results.ends_series(row))
        if (const std::string error = describe_error(results.records[row]);
            !error.empty())
          {
            last = &results.records[row];
            findings.push_back(concatenate(
              "At degree ", last->method.degree, ", ", error, ". "));
          }
    if (last == nullptr)
      return std::nullopt;
    return Note{"coarse mesh",
                "The last mesh is too coarse. " + join(findings, "") +
                  remedy(results, *last)};
  }
} // namespace HctVem
