from fzn_solver.cli import main

main()
