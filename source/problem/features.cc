#include "problem/features.h"

#include <map>
#include <set>

#include "mesh/local_mesh.h"
#include "problem/formula.h"

namespace HctVem
{
  namespace
  {
    using Eigen::ArrayXd;
    using Eigen::ArrayXXd;

    /// Some of @p n numbers, spread evenly.
    std::set<std::size_t>
    choose_places(const std::size_t n)
    {
      std::set<std::size_t> chosen;
      for (int i = 1; i <= 16 && n > 0; ++i)
        chosen.insert(static_cast<std::size_t>(std::fmod(i * 0.6180339887, 1) *
                                               static_cast<double>(n)));
      return chosen;
    }

    bool
    uses(const FieldPointer &field, const Signal::Variable variable)
    {
      return field &&
             (variable == Signal::time ? field->uses_time : field->uses_u);
    }

    /// The search in one signal.
    class FeatureSearch
    {
    public:
      /// Parts that have no other variable are the same for all signals of a
      /// field, and so are searched only in the first.
      FeatureSearch(const Signal &signal, const bool is_first)
        : signal(signal)
        , formula(*signal.field->formula)
        , variables(formula.variables())
        , own(1U << (signal.variable == Signal::time ? Formula::time :
                                                       Formula::first_of_u))
        , n_samples(
            std::min<Index>(is_first ? 1 << 15 : 1 << 11,
                            10'000'000 / static_cast<Index>(variables.size())))
      {
        for (std::size_t part = 0; part < variables.size(); ++part)
          if ((variables[part] & own) != 0 &&
              (is_first || variables[part] != own))
            parts.push_back(static_cast<Index>(part));
      }

      void
      run(const double          low,
          const double          high,
          std::vector<Feature> &features) const
      {
        std::vector<double> samples(n_samples + 1);
        ArrayXd::Map(samples.data(), n_samples + 1).setLinSpaced(low, high);

        // A switch may flip twice between two samples, around a zero or an
        // extreme that the round before has found.
        for (int round = 0; round < 3 && !parts.empty(); ++round)
          {
            std::vector<Bracket> brackets =
              find_brackets(samples, round == 0, 1e-15 * (high - low));
            narrow(brackets);
            if (round == 0 && signal.variable == Signal::time)
              brackets.push_back({{low, low, false}, 0, 0, 0});
            if (brackets.empty())
              return;
            measure_widths(brackets, low, high - low);
            for (const Bracket &bracket : brackets)
              {
                features.push_back(bracket);
                samples.insert(samples.end(), {bracket.before, bracket.after});
              }
            std::sort(samples.begin(), samples.end());
          }
      }

    private:
      struct Bracket : Feature
      {
        Index part;

        /// 1 for a maximum and -1 for a minimum. With 0, the label() changes.
        double sign;
        double first_label;
      };

      double
      label(const Index part, const ArrayXXd &table, const Index row) const
      {
        const double value = table(row, part);
        return std::isnan(value)       ? -0.5 :
               formula.is_switch(part) ? formula.branch(part, table, row) :
               value > 0               ? 1 :
                                         0;
      }

      std::vector<Bracket>
      find_brackets(const std::vector<double> &x,
                    const bool                 with_extremes,
                    const double               shortest) const
      {
        const auto           n     = static_cast<Index>(x.size());
        const ArrayXXd       table = signal.trace(ArrayXd::Map(x.data(), n));
        std::vector<Bracket> brackets;
        for (const Index part : parts)
          for (Index i = 1; i < n; ++i)
            {
              const bool is_switch = formula.is_switch(part);
              if (const double first = label(part, table, i - 1);
                  (with_extremes || is_switch) &&
                  first != label(part, table, i) && x[i] - x[i - 1] > shortest)
                brackets.push_back(
                  {{x[i - 1], x[i], is_switch && variables[part] == own},
                   part,
                   0,
                   first});
              if (!with_extremes || is_switch || i < 2)
                continue;

              // Rounding makes no extreme.
              const double middle = table(i - 1, part),
                           rise   = middle - table(i - 2, part),
                           fall   = middle - table(i, part);
              if (const double sign = rise > 0 ? 1 : -1;
                  rise != 0 && sign * fall >= 0 &&
                  sign * (rise + fall) > 1e-12 * std::abs(middle))
                brackets.push_back({{x[i - 2], x[i], false}, part, sign, 0});
            }
        return brackets;
      }

      /// At two arguments for each bracket, which @p place(bracket, 0 or 1)
      /// gives.
      template <typename Place>
      ArrayXXd
      trace_pairs(const std::vector<Bracket> &brackets,
                  const Place                &place) const
      {
        return signal.trace(ArrayXd::NullaryExpr(
          2 * static_cast<Index>(brackets.size()),
          [&](const Index i) { return place(brackets[i / 2], i % 2); }));
      }

      /// By bisection, with two points in the middle to tell a slope.
      void
      narrow(std::vector<Bracket> &brackets) const
      {
        const auto inner = [](const Bracket &bracket, const Index i) {
          return bracket.before +
                 (i == 0 ? 0.49 : 0.51) * (bracket.after - bracket.before);
        };
        for (int step = 0; step < 60 && !brackets.empty(); ++step)
          {
            const ArrayXXd table = trace_pairs(brackets, inner);
            Index          row   = 0;
            for (Bracket &b : brackets)
              {
                if (b.sign != 0 ?
                      b.sign * (table(row, b.part) - table(row + 1, b.part)) >
                        0 :
                      label(b.part, table, row) != b.first_label)
                  b.after = inner(b, b.sign != 0 ? 1 : 0);
                else
                  b.before =
                    inner(b,
                          b.sign != 0 ||
                              label(b.part, table, row + 1) != b.first_label ?
                            0 :
                            1);
                row += 2;
              }
          }
      }

      /// A part has a peak of the width d if, to both sides, it changes twice
      /// as much within d as it does from there to 2 d. At the @p low end, one
      /// side is enough.
      void
      measure_widths(std::vector<Bracket> &brackets,
                     const double          low,
                     const double          range) const
      {
        const auto at = [&](const double d) {
          return trace_pairs(brackets, [&](const Bracket &b, const Index i) {
            return i == 0 && b.after > low ? b.before - d : b.after + d;
          });
        };
        const ArrayXXd top = at(0);
        ArrayXXd       far = at(range);
        for (int halvings = 1; halvings < 44; ++halvings)
          {
            const double   d    = std::ldexp(range, -halvings);
            const ArrayXXd near = at(d);
            for (Index row = 0; row < 2 * static_cast<Index>(brackets.size());
                 ++row)
              for (const Index part : parts)
                if (const auto sides =
                      Eigen::seqN(row - row % 2, Eigen::fix<2>);
                    ((top(row, part) - near(sides, part)).abs() >
                     2 * (near(sides, part) - far(sides, part)).abs() +
                       1e-9 * std::abs(top(row, part)))
                      .all())
                  brackets[row / 2].width = d;
            far = near;
          }
      }

      const Signal                   &signal;
      const Formula                  &formula;
      const std::vector<unsigned int> variables;

      /// The bit of the signal's variable.
      const unsigned int own;
      const Index        n_samples;

      /// The operations that are searched.
      std::vector<Index> parts;
    };
  } // namespace

  ArrayXd
  Signal::operator()(const ArrayXd &arguments) const
  {
    return trace(arguments).rightCols<1>().head(arguments.size());
  }

  ArrayXXd
  Signal::trace(const ArrayXd &arguments) const
  {
    const Eigen::ArrayX3d places =
      to_array(position).array().transpose().replicate(arguments.size(), 1);
    Sites sites{
      {{places.col(0).data(), places.col(1).data(), places.col(2).data()}},
      arguments.size(),
      normal,
      &origin};
    (variable == time ? sites.times : sites.u.values[0]) = arguments.data();
    return field->formula->trace(sites);
  }

  std::vector<Signal>
  signals_in_cells(const RegionalField   &field,
                   const Signal::Variable variable,
                   const Mesh            &mesh)
  {
    std::vector<Signal> signals;
    for (auto own = field.fields.begin(); own != field.fields.end(); ++own)
      if (std::find(field.fields.begin(), own, *own) == own &&
          uses(*own, variable))
        {
          std::vector<unsigned int> cells;
          for (unsigned int c = 0; c < mesh.cells.size(); ++c)
            if (field.fields[mesh.cells[c].region] == *own)
              cells.push_back(c);
          for (const std::size_t i : choose_places(cells.size()))
            signals.push_back({*own,
                               variable,
                               mesh.polytope(cells[i]).centroid(),
                               {},
                               mesh.cells[cells[i]].origin});
        }
    return signals;
  }

  std::vector<Signal>
  find_signals(const LocalMesh       &mesh,
               const Problem         &problem,
               const Signal::Variable variable)
  {
    const ComponentData               &data = problem.components[0];
    std::vector<Signal>                signals;
    std::vector<const RegionalField *> in_cells = problem.coefficients();
    in_cells.push_back(&data.source);
    for (const RegionalField *field : in_cells)
      for (const Signal &signal : signals_in_cells(*field, variable, mesh))
        signals.push_back(signal);

    for (const auto datum :
         {&BoundaryCondition::value, &BoundaryCondition::alpha})
      {
        std::map<FieldPointer, std::vector<const Face *>> faces;
        for (const Face &face : mesh.faces)
          if (const FieldPointer &field = data.conditions[face.label].*datum;
              uses(field, variable))
            faces[field].push_back(&face);
        for (const auto &[field, own] : faces)
          for (const std::size_t i : choose_places(own.size()))
            signals.push_back(
              {field, variable, own[i]->centre(), own[i]->normal({0.3, 0.3})});
        for (const PointTerm &term : data.points)
          if (uses(term.*datum, variable))
            signals.push_back({term.*datum, variable, term.position});
      }
    return signals;
  }

  std::vector<Feature>
  find_features(const std::vector<Signal> &signals,
                const double               low,
                const double               high)
  {
    std::vector<Feature>   features;
    std::set<FieldPointer> seen;
    for (const Signal &signal : signals)
      FeatureSearch(signal, seen.insert(signal.field).second)
        .run(low, high, features);
    return features;
  }

  void
  Peaks::add(const std::vector<Feature> &features)
  {
    for (const Feature &feature : features)
      if (std::isfinite(feature.width))
        ascending.push_back(feature);
    std::sort(
      ascending.begin(),
      ascending.end(),
      [](const Feature &a, const Feature &b) { return a.after < b.after; });
  }

  boost::iterator_range<std::vector<Feature>::const_iterator>
  Peaks::between(const double low, const double high) const
  {
    const auto first_from = [&](const double value) {
      return std::partition_point(
        ascending.begin(), ascending.end(), [=](const Feature &peak) {
          return peak.after < value;
        });
    };
    return {first_from(low), first_from(high)};
  }
} // namespace HctVem
