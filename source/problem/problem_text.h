#pragma once

#include "base/keys.h"
#include "problem/entries.h"
#include "problem/problem.h"

namespace HctVem
{
  struct FieldReader;
  struct ProblemText;

  /// What an equation's own file tells register_equation().
  struct EquationKind
  {
    /// It belongs to this equation alone.
    struct Parameter
    {
      const char *path;
      const char *default_value;
      const char *documentation;

      /// The first is the default. With none, it takes expressions by region.
      Keys::Names choices{};
    };

    const char *name;
    std::shared_ptr<const Equation> (*read)(const FieldReader &);
    std::vector<Parameter> parameters;

    /// Whether u has a component for each direction.
    bool is_vector = false;

    /// Whether the parameters turn a plane mesh about the y axis.
    bool (*is_axisymmetric)(const ProblemText &) = nullptr;
  };

  bool
  register_equation(const EquationKind &kind);

  /// A problem as the user types it.
  struct ProblemText
  {
    ProblemText();

    void
    declare(Keys &keys);

    const EquationKind &
    kind() const;

    unsigned int
    n_components(const unsigned int dim) const
    {
      return kind().is_vector ? dim : 1;
    }

    bool
    is_diffusion() const
    {
      return equation == 0;
    }

    bool
    is_axisymmetric() const
    {
      return kind().is_axisymmetric != nullptr && kind().is_axisymmetric(*this);
    }

    /// The values of all keys that may use a cell array.
    std::vector<std::string>
    coefficients() const;

    /// Among the registered ones, of which diffusion is the first.
    unsigned int equation = 0;

    /// The parameters of all equations, by their paths.
    std::map<std::string, std::string> of_equations;
    std::map<std::string, std::size_t> choices;

    std::string  constants;
    std::string  reaction = "0";
    std::string  source   = "0";
    std::string  velocity;
    std::string  initial_value = "0";
    std::string  point_sources;
    unsigned int n_eigenvalues = 0;
    std::string  density       = "1";
    std::string  exact_solution;
    std::string  exact_gradient;
    std::string  dirichlet;
    std::string  neumann;
    std::string  robin;
    std::string  periodic;
    std::string  pressure;
    std::string  sliding;

    TimeOptions time;
  };

  /// Compiles the values that a ProblemText gives by region.
  struct FieldReader
  {
    /// [label of a region][expression]
    using Regions = std::vector<std::vector<FieldPointer>>;

    /// What a key's expressions may use, besides the coordinates and the time.
    enum class Scope
    {
      place,
      /// The cell arrays.
      cell,
      /// Those, and in diffusion u and its gradient.
      coefficient,
      /// The normal.
      face,
      /// That, and in diffusion u.
      flux
    };

    std::vector<FieldPointer>
    compile(const Entry &entry, const Form &form, Scope scope) const;

    /// A region without an entry gets @p otherwise, unless that is empty.
    Regions
    read(const std::string               &key,
         const std::vector<Entry>        &entries,
         const Form                      &form,
         Scope                            scope     = Scope::place,
         const std::vector<FieldPointer> &otherwise = {}) const;

    /// One of EquationKind::parameters.
    Regions
    coefficient(const std::string               &path,
                const Form                      &form      = one_expression(),
                const std::vector<FieldPointer> &otherwise = {}) const
    {
      return read(path,
                  parse_entries(path, text.of_equations.at(path)),
                  form,
                  Scope::coefficient,
                  otherwise);
    }

    const ProblemText &text;
    const Mesh        &mesh;
    Constants          constants;

    std::shared_ptr<const double> clock;
  };

  /// Expression @p c of each region.
  RegionalField
  component(const FieldReader::Regions &regions, std::size_t c);

  /// For a message, why a problem is not plain.
  const char *
  describe_transport(const Problem &problem);

  /// Compile the expressions, and attach them to the labels and cell arrays of
  /// @p mesh, which must outlive the result.
  Problem
  parse_problem(const ProblemText &text, const Mesh &mesh);
} // namespace HctVem
