# What all ten tables share. doc/verification.md explains the conventions.
subsection Discretization
  set Edge nodes      = equidistant
  set Load projection = energy
end

subsection Problem
  set Source         = 2*pi^2*sin(pi*x)*sin(pi*y)
  set Exact solution = sin(pi*x)*sin(pi*y)
  set Exact gradient = pi*cos(pi*x)*sin(pi*y); pi*sin(pi*x)*cos(pi*y)
end

subsection Boundary conditions
  set Dirichlet = all: 0
end

subsection Solver
  set Tolerance = 1e-14 # the errors go down to 5e-14
end

subsection Output
  set Solution         = none
  set Published values = published.csv
end
