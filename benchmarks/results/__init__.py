"""The parts of benchmarks/reproduce, and the page that shows their figures."""
