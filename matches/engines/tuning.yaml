name: tuning
engine_path: target/tuning/release/shobute
options: { Threads: 1, USI_Hash: 4, USI_OwnBook: false, NetworkDelay: 0, ShowDifficulty: false }
