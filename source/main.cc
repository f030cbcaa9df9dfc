#include <boost/program_options.hpp>

#include <iostream>

#include "study/parameters.h"
#include "study/program.h"
#include "study/runtime.h"

namespace
{
  using namespace HctVem;
  namespace po = boost::program_options;

  void
  run(const int argc, char **argv, const Communicator &world)
  {
    Request request;
    request.log_is_terminal = Runtime::has_terminal();
    po::options_description options("Options"), all;
    options.add_options()(
      "set",
      po::value(&request.overrides)->value_name("\"Section/Key=value\""),
      "override a parameter; may be repeated")(
      "output",
      po::value(&request.output)->value_name("DIR"),
      "the folder for the results")("print-parameters",
                                    "print all parameters with their defaults")(
      "version", "print the version")("help,h", "print this text");
    all.add(options).add_options()("file", po::value(&request.files));

    po::variables_map given;
    world.together([&] {
      try
        {
          const int style = po::command_line_style::default_style &
                            ~po::command_line_style::allow_guessing;
          po::store(
            po::command_line_parser(argc, argv)
              .options(all)
              .positional(po::positional_options_description().add("file", -1))
              .style(style)
              .run(),
            given);
          po::notify(given);
        }
      catch (const po::error &error)
        {
          refuse(error.what(), ". See hct-vem --help.");
        }
      if (given.count("file") + given.count("help") + given.count("version") +
            given.count("print-parameters") ==
          0)
        refuse("name a parameter file, such as prm/poisson.prm. See hct-vem "
               "--help.");
      if (given.count("output") > 0 && request.output.empty())
        refuse("--output needs a folder.");
    });

    std::ostream out(world.is_root() ? std::cout.rdbuf() : nullptr);
    if (given.count("help") > 0)
      out << "Usage: hct-vem FILE.prm... [--set \"Section/Key=value\"]... "
             "[--output DIR]\n\n"
          << "Solves -div(K grad u) + c u = f on any mesh with virtual "
             "elements.\n"
          << "Further keys add time steps, convection and nonlinear data, or "
             "ask for\n"
             "stresses or eigenvalues.\n"
          << "With several files, each writes to a subfolder named after it.\n"
          << "Exit status: 0 done, 2 bad input, 1 any other failure.\n\n"
          << options;
    else if (given.count("version") > 0)
      out << "hct-vem " << HCT_VEM_VERSION << '\n';
    else if (given.count("print-parameters") > 0)
      out << document_parameters();
    else
      return run_files(request, world, out);

    world.on_root([&] {
      if (!out.flush())
        fail("cannot write to the standard output.");
    });
  }

  int
  report(const Error &error, const Communicator &world)
  {
    const int status = error.bad_input ? 2 : 1;
    if (world.is_root() || !error.on_all_ranks)
      std::cerr << "hct-vem: " + std::string(error.what()) + '\n';
    if (!error.on_all_ranks && world.size > 1)
      MPI_Abort(world.handle,
                status); // the others may be waiting for this rank
    return status;
  }
} // namespace

int
main(int argc, char **argv)
{
  const Runtime      runtime(argv[0]);
  const Communicator world(MPI_COMM_WORLD);
  try
    {
      run(argc, argv, world);
      return 0;
    }
  catch (const Error &error)
    {
      return report(error, world);
    }
  catch (const std::bad_alloc &)
    {
      return report(out_of_memory(), world);
    }
  catch (const std::exception &error)
    {
      return report({error.what(), false}, world);
    }
  catch (...)
    {
      return report({"Trilinos has failed.", false},
                    world); // it throws plain numbers
    }
}
