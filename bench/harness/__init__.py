"""Side-by-side benchmarks of optkit and its peers. Start them with bench/run."""
