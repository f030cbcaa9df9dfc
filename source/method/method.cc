#include "method/method.h"

#include "method/harmonic.h"
#include "method/hct.h"
#include "method/stabilized.h"

namespace HctVem
{
  MethodOptions
  resolve(MethodOptions options, const LocalMesh &mesh)
  {
    if (options.kind == MethodKind::harmonic)
      options.extra_degrees = choose_extra_degrees(options, mesh);
    return options;
  }

  std::unique_ptr<Method>
  make_method(const MethodOptions &options,
              const Problem       &problem,
              const LocalMesh     &mesh)
  {
    switch (options.kind)
      {
      case MethodKind::stabilized:
        return make_stabilized_method(options, problem, mesh);
      case MethodKind::harmonic:
        return make_harmonic_method(options, problem, mesh);
      case MethodKind::hct:
        break;
      }
    return make_hct_method(
      options,
      problem,
      mesh.whole_size,
      make_triangle_shortcut(options, problem, mesh.whole_size));
  }
} // namespace HctVem
