#include "solver/integrator.h"

#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>

#include <cfloat>

#include "base/error.h"

// Version 7.1 has renamed the functions that all of ARKODE's methods share.
#if 100 * SUNDIALS_VERSION_MAJOR + SUNDIALS_VERSION_MINOR >= 701
#define HCT_VEM_ARKODE(name) ARKode##name
#else
#define HCT_VEM_ARKODE(name) ARKStep##name
#endif

namespace HctVem
{
  struct Integrator::Arkode
  {
    Arkode(const Vector &start,
           Vector        first_rate,
           SolveStage    solve_stage,
           Measure       measure)
      : size(start.size())
      , solve_stage(std::move(solve_stage))
      , measure(std::move(measure))
      , rate(std::move(first_rate))
    {
      // Failures are reported by the caller.
#if SUNDIALS_VERSION_MAJOR >= 7
      check(SUNContext_Create(SUN_COMM_NULL, &context));
      SUNContext_ClearErrHandlers(context);
#else
      check(SUNContext_Create(nullptr, &context));
#endif

      // The norm is all that ARKODE needs of the other ranks. Its vectors must
      // not be empty.
      y = N_VNew_Serial(size + 1, context);
      check(y != nullptr ? 0 : -1);
      y->ops->nvwrmsnorm = [](N_Vector x, N_Vector) {
        // Before the stages it asks for the size of y, which does not matter.
        return active->has_stages ? active->measure(active->entries(x)) : 0;
      };
      N_VConst(0, y);
      entries(y) = start;

      memory = ARKStepCreate(nullptr, give_rate, 0, y, context);
      solver = SUNNonlinSolNewEmpty(context);
      check(memory != nullptr && solver != nullptr ? 0 : -1);
#if SUNDIALS_VERSION_MAJOR < 7
      ARKStepSetErrFile(memory, nullptr);
#endif
      solver->ops->gettype = [](SUNNonlinearSolver) {
        return SUNNONLINEARSOLVER_ROOTFIND;
      };
      solver->ops->setsysfn = [](SUNNonlinearSolver, SUNNonlinSolSysFn) {
        return 0;
      };
      solver->ops->solve = solve;
      check(HCT_VEM_ARKODE(SetNonlinearSolver)(memory, solver));
    }

    Arkode(const Arkode &) = delete;
    Arkode &
    operator=(const Arkode &) = delete;

    ~Arkode()
    {
      HCT_VEM_ARKODE(Free)(&memory);
      SUNNonlinSolFreeEmpty(solver);
      N_VDestroy(y);
      SUNContext_Free(&context);
    }

    static void
    check(const int status)
    {
      if (status < 0)
        fail("SUNDIALS has failed, with the status ", status, ".");
    }

    Eigen::Map<Vector>
    entries(N_Vector vector) const
    {
      return {N_VGetArrayPointer(vector), size};
    }

    /// ARKODE asks for f only at the step's start, and at the stage just
    /// solved.
    static int
    give_rate(const double t, N_Vector, N_Vector f, void *)
    {
      N_VGetArrayPointer(f)[active->size] = 0;
      active->entries(f) =
        t == active->time ? active->rate : active->latest_rate;
      return 0;
    }

    /// ARKODE wants the @p correction of its @p predicted y.
    static int
    solve(SUNNonlinearSolver,
          N_Vector predicted,
          N_Vector correction,
          N_Vector,
          double,
          int,
          void *)
    {
      Arkode  &own = *active;
      double   t = 0, gamma = 0;
      N_Vector unused = nullptr, offset = nullptr;
      void    *data = nullptr;
      HCT_VEM_ARKODE(GetNonlinearSystemData)
      (own.memory, &t, &unused, &unused, &unused, &gamma, &offset, &data);
      // The stop has set the step's length by now. It must not cut the next
      // one.
      HCT_VEM_ARKODE(SetStopTime)(own.memory, DBL_MAX);
      try
        {
          Vector z = -own.entries(offset);
          if (!own.solve_stage(t, gamma, own.entries(predicted) - z, z))
            return SUN_NLS_CONV_RECVR;
          own.entries(correction) = z + own.entries(offset);
          own.latest_rate         = z / gamma;
          own.has_stages          = true;
          return 0;
        }
      catch (...)
        {
          own.exception = std::current_exception();
          return -1;
        }
    }

    /// The one that is taking a step. A vector cannot tell whose it is.
    static inline thread_local Arkode *active = nullptr;

    const Eigen::Index size;
    const SolveStage   solve_stage;
    const Measure      measure;

    /// Of the last accepted step.
    double time = 0;
    Vector rate;

    /// Of the present step.
    bool               has_stages = false;
    Vector             latest_rate;
    double             proposal = 0;
    std::exception_ptr exception;

    SUNContext         context = nullptr;
    N_Vector           y       = nullptr;
    void              *memory  = nullptr;
    SUNNonlinearSolver solver  = nullptr;
  };

  Integrator::Integrator(const Vector &y,
                         const Vector &rate,
                         const double  first_step,
                         SolveStage    solve_stage,
                         Measure       measure)
    : arkode(std::make_unique<Arkode>(
        y, rate, std::move(solve_stage), std::move(measure)))
  {
    void *const memory = arkode->memory;
    arkode->proposal   = first_step;
    for (const int status :
         {ARKStepSetTableNum(
            memory, ARKODE_ARK548L2SAb_DIRK_8_4_5, ARKODE_ERK_NONE),
          HCT_VEM_ARKODE(SetInitStep)(memory, first_step),
          // Each new length costs a new matrix.
          HCT_VEM_ARKODE(SetFixedStepBounds)(memory, 1, 1.5),
          // A stage is predicted from the last steps' ends, since y' is wild
          // after a jump.
          HCT_VEM_ARKODE(SetInterpolantType)(memory, ARK_INTERP_LAGRANGE),
          HCT_VEM_ARKODE(SetPredictorMethod)(memory, 1),
          HCT_VEM_ARKODE(SetMaxErrTestFails)(memory, 40),
          HCT_VEM_ARKODE(SetMaxConvFails)(memory, 20)})
      Arkode::check(status);
  }

  Integrator::~Integrator() = default;

  bool
  Integrator::step(const double stop)
  {
    Arkode &own    = *arkode;
    Arkode::active = &own;
    own.has_stages = false;
    Arkode::check(HCT_VEM_ARKODE(SetStopTime)(own.memory, stop));
    Arkode::check(HCT_VEM_ARKODE(SetMinStep)(own.memory, 1e-13 * own.time));

    double    reached = 0;
    const int status =
      HCT_VEM_ARKODE(Evolve)(own.memory, stop, own.y, &reached, ARK_ONE_STEP);
    if (own.exception)
      std::rethrow_exception(own.exception);
    if (status == ARK_ERR_FAILURE || status == ARK_CONV_FAILURE)
      return false;
    Arkode::check(status);

    own.time = reached;
    own.rate.swap(own.latest_rate);
    HCT_VEM_ARKODE(GetCurrentStep)(own.memory, &own.proposal);
    return true;
  }

  double
  Integrator::time() const
  {
    return arkode->time;
  }

  double
  Integrator::proposal() const
  {
    return arkode->proposal;
  }

  Integrator::View
  Integrator::rate() const
  {
    return arkode->rate;
  }

  Integrator::View
  Integrator::y() const
  {
    return arkode->entries(arkode->y);
  }
} // namespace HctVem
