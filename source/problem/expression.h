#pragma once

#include <map>

#include "problem/field.h"

namespace HctVem
{
  using Constants = std::map<std::string, double>;

  /// The variables that an expression may use.
  struct Variables
  {
    unsigned int n_coordinates = 0;
    bool         has_normal    = false;

    /// The present time t, if the data may use it. It is NaN if there is none.
    std::shared_ptr<const double> clock{};

    bool has_u        = false;
    bool has_gradient = false;
  };

  /// The field of a muParser expression. @p name is for messages. The field
  /// refers to those @p arrays that it uses.
  FieldPointer
  parse_expression(const std::string &name,
                   const std::string &text,
                   const Constants   &constants,
                   const Variables   &variables,
                   const CellArrays  &arrays = {});

  /// The value of an expression without variables.
  double
  parse_value(const std::string &text, const Constants &constants);

  /// Coordinates with commas between them. With @p dim = 0, both two and three
  /// will do. A wrong number gives no result.
  std::optional<Position>
  parse_point(const std::string &text,
              const Constants   &constants,
              unsigned int       dim);

  /// `a = 1, b = 2*a`: each value may use the constants before it.
  Constants
  parse_constants(const std::string &text);
} // namespace HctVem
