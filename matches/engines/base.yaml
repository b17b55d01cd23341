name: base
engine_path: target/base/shobute
options: { Threads: 1, USI_Hash: 16, USI_OwnBook: false, NetworkDelay: 0, ShowDifficulty: false }
