"""One module per `pendulum` command, each with `add_arguments(parser)` and `run(arguments) -> Outcome`."""
