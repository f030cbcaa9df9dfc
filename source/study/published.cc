#include "study/published.h"

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  namespace
  {
    constexpr const char *header = "table,method,degree,level,moment_scaling,"
                                   "exponent,l2,h1,condition_number";

    std::string
    name(const Record &record)
    {
      const MethodOptions &method = record.method;
      const bool is_stabilized    = method.name() == std::string("stabilized");
      return concatenate(
        method.name(),
        ',',
        method.degree,
        ',',
        record.level,
        ',',
        is_stabilized ?
          concatenate(
            scaling_names[static_cast<unsigned int>(method.moment_scaling)],
            ',',
            method.exponent) :
          ",");
    }
  } // namespace

  PublishedTable::PublishedTable(const std::filesystem::path &file,
                                 const unsigned int           table)
  {
    const std::vector<std::string> lines =
      split(decode_text(read_file(file, 1U << 20U)), '\n');
    if (lines.empty() || lines[0] != header)
      refuse("the first line must be ", header);

    for (std::size_t l = 1; l < lines.size(); ++l)
      {
        const std::vector<std::string> fields = split(lines[l], ',');
        if (!fields.empty() && fields.size() != 9)
          refuse("line ", l + 1, " does not have 9 fields.");
        if (fields.empty() || fields[0] != std::to_string(table))
          continue;

        auto &figures =
          rows[join({fields.begin() + 1, fields.begin() + 6}, ",")];
        for (std::size_t i = 0; i < figures.size(); ++i)
          if (!fields[6 + i].empty())
            figures[i] = to_number(fields[6 + i]);
      }
    if (rows.empty())
      refuse("it has no table ", table, ". Set Output/Published table.");
  }

  void
  PublishedTable::annotate(Record &record) const
  {
    if (const auto row = rows.find(name(record)); row != rows.end())
      {
        record.published_l2               = row->second[0];
        record.published_h1               = row->second[1];
        record.published_condition_number = row->second[2];
      }
  }
} // namespace HctVem
