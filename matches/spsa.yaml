# Tunes the numbers that space.yaml selects.
experiment_name: spsa
engines:
  - engine_path: matches/engines/tuning.yaml
spsa:
  space: space.yaml
  num_updates: 850
  pairs_per_update: 6
  num_parallel: 2
  algorithm: { A: { mode: ratio, value: 0.1 } }
  # The engine clears its tables for each game by itself.
  variants: { apply: { clear_hash: false } }
rules:
  time_control: { node_limit: 5000 }
  initial_positions: { type: file, source: openings.sfen }
  adjudication: { resign_threshold_cp: 1500, resign_move_count: 4, max_plies: 256 }
  repetition_occurrences_to_draw: 4
dashboard: { enabled: false }
