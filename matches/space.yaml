# The engine gives each number's value and range, from src/search/params.rs. Left out are those that the default
# methods do not read, and those that buy strength per node with time.
schema_version: shogiarena.spsa.space.v1
target:
  tunable_manifest: { required: true }
select:
  - aspiration_window
  - razor_base
  - razor_by_depth
  - reverse_futility_by_depth
  - reverse_futility_improving
  - null_move_base
  - null_move_lead
  - probcut_margin
  - probcut_improving
  - late_move_base
  - futility_base
  - futility_by_depth
  - capture_futility_base
  - capture_futility_by_depth
  - history_pruning
  - quiet_exchange
  - noisy_exchange
  - singular_depth
  - singular_margin
  - double_extension_margin
  - reduction_base
  - reduction_growth
  - reduction_pv
  - reduction_cut_node
  - reduction_not_improving
  - reduction_table_capture
  - reduction_capture
  - reduction_check
  - reduction_drop_by_king
  - reduction_many_cutoffs
  - reduction_history
  - deeper_margin
  - guide_order
  - guide_reduction
  - guide_usual_surprise
  - bonus_by_depth
  - bonus_limit
  - malus_by_depth
  - malus_limit
  - order_hanging
  - order_check
  - order_promotion
  - correction_weight
  - quiescence_futility
  - quiescence_moves
  - quiescence_exchange
