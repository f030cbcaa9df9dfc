#pragma once

#include <boost/range/iterator_range_core.hpp>

#include "problem/problem.h"

namespace HctVem
{
  /// A value of t or of u at which an expression does something that samples
  /// can miss.
  struct Feature
  {
    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &before &after &is_switch &width;
    }

    /// It lies between these two, which rounding can hardly tell apart.
    double before;
    double after;

    /// Whether the expression has a jump or a kink there, at all places at
    /// once.
    bool is_switch;

    /// Of a peak or a dip there, about. Without one, it is infinite.
    double width = HUGE_VAL;
  };

  /// A field at one place, as a function of t or of u.
  struct Signal
  {
    enum Variable
    {
      time,
      u
    };

    Eigen::ArrayXd
    operator()(const Eigen::ArrayXd &arguments) const;

    /// The Formula::trace().
    Eigen::ArrayXXd
    trace(const Eigen::ArrayXd &arguments) const;

    FieldPointer field;
    Variable     variable;
    Position     position;
    Position     normal{};
    unsigned int origin = 0;
  };

  /// For each of the fields that uses the @p variable, at a few of its cells.
  std::vector<Signal>
  signals_in_cells(const RegionalField &field,
                   Signal::Variable     variable,
                   const Mesh          &mesh);

  /// Likewise for all data of a @p problem, at some of the rank's places.
  std::vector<Signal>
  find_signals(const LocalMesh &mesh,
               const Problem   &problem,
               Signal::Variable variable);

  /**
   * Those between @p low and @p high, in no order.
   *
   * A pulse may be far narrower than any samples can show. But its expression
   * has parts that are not, such as t - 11 in exp(-((t - 11)/w)^2), or each of
   * the comparisons in t > 11 && t < 11 + w. So this looks for the zeros, the
   * extremes and the switches of every part.
   */
  std::vector<Feature>
  find_features(const std::vector<Signal> &signals, double low, double high);

  /// The Features that have a width, for quick searches.
  class Peaks
  {
  public:
    void
    add(const std::vector<Feature> &features);

    /// Those from @p low to below @p high, ascending.
    boost::iterator_range<std::vector<Feature>::const_iterator>
    between(double low, double high) const;

  private:
    std::vector<Feature> ascending;
  };
} // namespace HctVem
