#include "base/communicator.h"

#include <climits>
#include <new>
#include <optional>

namespace HctVem
{
  namespace
  {
    namespace mpi = dealii::Utilities::MPI;

    int
    count_of(const std::size_t size)
    {
      if (size > INT_MAX)
        fail("A rank's share of the mesh is over MPI's limit of 2 GiB. Use "
             "more ranks.");
      return static_cast<int>(size);
    }
  } // namespace

  Communicator::Communicator(MPI_Comm handle)
    : handle(handle)
    , rank(static_cast<int>(mpi::this_mpi_process(handle)))
    , size(static_cast<int>(mpi::n_mpi_processes(handle)))
  {
  }

  int
  Communicator::n_on_machine() const
  {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(
      handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const int n = Communicator(machine).size;
    MPI_Comm_free(&machine);
    return n;
  }

  double
  Communicator::sum(const double value) const
  {
    return mpi::sum(value, handle);
  }

  std::vector<double>
  Communicator::sum(std::vector<double> values) const
  {
    mpi::sum(values, handle, values);
    return values;
  }

  double
  Communicator::max(const double value) const
  {
    return mpi::max(value, handle);
  }

  std::vector<double>
  Communicator::max(std::vector<double> values) const
  {
    mpi::max(values, handle, values);
    return values;
  }

  void
  Communicator::send(const std::vector<char> &bytes, const int to) const
  {
    MPI_Send(bytes.data(), count_of(bytes.size()), MPI_CHAR, to, 0, handle);
  }

  std::vector<char>
  Communicator::receive(const int from) const
  {
    MPI_Status status;
    int        count = 0;
    MPI_Probe(from, 0, handle, &status);
    MPI_Get_count(&status, MPI_CHAR, &count);
    std::vector<char> bytes(count);
    MPI_Recv(bytes.data(), count, MPI_CHAR, from, 0, handle, MPI_STATUS_IGNORE);
    return bytes;
  }

  std::map<unsigned int, std::vector<double>>
  Communicator::pool(
    const std::map<unsigned int, std::vector<double>> &lists) const
  {
    using Lists         = std::map<unsigned int, std::vector<double>>;
    const double n_keys = 1 + max(lists.empty() ? 0 : lists.rbegin()->first);
    std::map<unsigned int, Lists> by_rank;
    for (const auto &[key, list] : lists)
      by_rank[static_cast<unsigned int>(key / n_keys * size)][key] = list;
    by_rank = mpi::some_to_some(handle, by_rank);

    Lists joined;
    for (const auto &of_rank : by_rank)
      for (const auto &[key, list] : of_rank.second)
        joined[key].insert(joined[key].end(), list.begin(), list.end());
    for (auto &of_rank : by_rank)
      for (auto &[key, list] : of_rank.second)
        list = joined[key];

    joined.clear();
    for (auto &of_rank : mpi::some_to_some(handle, by_rank))
      joined.merge(of_rank.second);
    return joined;
  }

  void
  Communicator::together(const std::function<void()> &work) const
  {
    std::optional<Error> error;
    try
      {
        work();
      }
    catch (const Error &thrown)
      {
        error = thrown;
      }
    catch (const std::bad_alloc &)
      {
        error = out_of_memory();
      }
    catch (const std::exception &thrown)
      {
        error = Error(thrown.what(), false);
      }

    const int first = mpi::min(error ? rank : size, handle);
    if (first == size)
      return;

    const std::string message =
      mpi::broadcast(handle, std::string(error ? error->what() : ""), first);
    throw Error(message, any(rank == first && error && error->bad_input), true);
  }

  void
  Communicator::on_root(const std::function<void()> &work) const
  {
    together([&] {
      if (is_root())
        work();
    });
  }
} // namespace HctVem
