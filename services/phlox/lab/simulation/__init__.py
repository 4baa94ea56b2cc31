"""The five services in one thread on virtual time, with seeded faults. See docs/simulation.md."""
