use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run, and no files left behind.
pub fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(0x1ed),
        failure_persistence: None,
        ..Config::with_cases(128)
    }
}
