#pragma once

#include <boost/range/iterator_range_core.hpp>

#include <numeric>
#include <vector>

namespace HctVem
{
  /// A list for each of some numbers, all in one array.
  template <typename Entry>
  class Buckets
  {
  public:
    /// @p for_each(add) must call add(bucket, entry) for all entries. It is run
    /// twice.
    template <typename ForEach>
    Buckets(const std::size_t n, const ForEach &for_each)
      : starts(n + 2)
    {
      for_each(
        [&](const std::size_t bucket, const Entry &) { ++starts[bucket + 2]; });
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      entries.resize(starts.back());
      for_each([&](const std::size_t bucket, const Entry &entry) {
        entries[starts[bucket + 1]++] = entry;
      });
    }

    auto
    operator[](const std::size_t bucket) const
    {
      return boost::make_iterator_range(entries.data() + starts[bucket],
                                        entries.data() + starts[bucket + 1]);
    }

    auto
    operator[](const std::size_t bucket)
    {
      return boost::make_iterator_range(entries.data() + starts[bucket],
                                        entries.data() + starts[bucket + 1]);
    }

  private:
    std::vector<std::size_t> starts;
    std::vector<Entry>       entries;
  };
} // namespace HctVem
