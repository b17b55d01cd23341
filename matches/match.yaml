# A match of fixed length. CONTRIBUTING.md shows how to change the engines and the clock.
experiment_name: match
engines:
  - { name: new, engine_path: engines/new.yaml }
  - { name: base, engine_path: engines/base.yaml }
tournament:
  games_per_pair: 600
  num_parallel: 2
rules:
  time_control: { time_ms: 2000, increment_ms: 20 }
  initial_positions: { type: file, source: openings.sfen, selection_policy: without_replacement }
  adjudication: { resign_threshold_cp: 3000, resign_move_count: 6, max_plies: 320 }
  repetition_occurrences_to_draw: 4
dashboard: { enabled: false }
