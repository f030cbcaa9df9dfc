#pragma once

#include "solver/skeleton.h"

namespace HctVem
{
  /// The skeleton unknowns whose values are given. Each component is fixed on a
  /// whole node or not at all.
  class Constraints
  {
  public:
    /// Fix the unknowns at which @p marks, with current ghost entries, is not
    /// zero.
    explicit Constraints(const DistributedVector &marks)
      : fixed(n_local(*marks.get_partitioner()))
    {
      for (unsigned int i = 0; i < fixed.size(); ++i)
        if (marks.local_element(i) != 0)
          {
            fixed[i] = true;
            if (i < marks.locally_owned_size())
              owned.push_back(i);
          }
    }

    bool
    is_fixed(const unsigned int local_index) const
    {
      return fixed[local_index];
    }

    bool
    any_fixed(const unsigned int first, const Index n) const
    {
      return std::find(fixed.begin() + first,
                       fixed.begin() + first + n,
                       true) != fixed.begin() + first + n;
    }

    /// Among the rank's own unknowns.
    std::size_t
    n_fixed() const
    {
      return owned.size();
    }

    void
    set_zero(DistributedVector &vector) const
    {
      for (const unsigned int i : owned)
        vector.local_element(i) = 0;
    }

  private:
    std::vector<bool>         fixed;
    std::vector<unsigned int> owned;
  };
} // namespace HctVem
