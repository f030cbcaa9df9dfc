#pragma once

#include <deal.II/base/mpi.h>

#include <functional>
#include <string>

#include <vector>

#include "base/error.h"
#include "base/serialization.h"

namespace HctVem
{
  /// The ranks that solve one problem together. Rank 0 is the root.
  class Communicator
  {
  public:
    explicit Communicator(MPI_Comm handle);

    bool
    is_root() const
    {
      return rank == 0;
    }

    /// How many of the ranks run on this rank's machine.
    int
    n_on_machine() const;

    double
    sum(double value) const;

    std::vector<double>
    sum(std::vector<double> values) const;

    double
    max(double value) const;

    std::vector<double>
    max(std::vector<double> values) const;

    bool
    any(const bool condition) const
    {
      return max(condition ? 1 : 0) > 0;
    }

    /// The root's @p object.
    template <typename T>
    T
    broadcast(const T &object) const
    {
      return dealii::Utilities::MPI::broadcast(handle, object);
    }

    /// Every rank's @p object on the root, and nothing on the others.
    template <typename T>
    std::vector<T>
    gather(T object) const
    {
      std::vector<T> objects;
      if (!is_root())
        send(to_bytes(object), 0);
      else
        {
          objects.push_back(std::move(object));
          for (int other = 1; other < size; ++other)
            objects.push_back(from_bytes<T>(receive(other)));
        }
      return objects;
    }

    /// For each key of its @p lists, a rank gets the lists of all ranks for
    /// that key, joined in their order. The keys are dealt out in ranges, so no
    /// rank sees all.
    std::map<unsigned int, std::vector<double>>
    pool(const std::map<unsigned int, std::vector<double>> &lists) const;

    void
    send(const std::vector<char> &bytes, int to) const;

    std::vector<char>
    receive(int from) const;

    /**
     * Run @p work, which must not communicate, on every rank. If it throws on
     * any, all throw the same Error, so that none is left waiting.
     */
    void
    together(const std::function<void()> &work) const;

    /// Like together(), for work that the root does alone.
    void
    on_root(const std::function<void()> &work) const;

    MPI_Comm handle;
    int      rank;
    int      size;
  };
} // namespace HctVem
