//! The search's tunable numbers, in one table.
//!
//! Each is a function. In a normal build it is a constant; with the `tuning` feature it is a USI option.
//! Margins are in points of score, reductions in 1024ths of a ply, late moves and histories' weights in sixteenths,
//! shares of time in hundredths and other shares in 64ths. A name that ends in `unsettled` is the change for each level
//! of stability above the usual.

macro_rules! tunables {
    ($($name:ident = $default:literal in $min:literal..=$max:literal;)*) => {
        $(
            #[cfg(not(feature = "tuning"))]
            #[inline(always)]
            pub(super) const fn $name() -> i32 {
                const { assert!($min <= $default && $default <= $max) };
                $default
            }

            #[cfg(feature = "tuning")]
            #[inline(always)]
            pub(super) fn $name() -> i32 {
                values::$name.load(std::sync::atomic::Ordering::Relaxed)
            }
        )*

        #[cfg(feature = "tuning")]
        #[expect(non_upper_case_globals)]
        mod values {
            use std::sync::atomic::AtomicI32;
            $(pub static $name: AtomicI32 = AtomicI32::new($default);)*
        }

        /// Each number's name, its range and its value.
        #[cfg(feature = "tuning")]
        pub static TUNABLES: &[(&str, std::ops::RangeInclusive<i32>, &std::sync::atomic::AtomicI32)] =
            &[$((stringify!($name), $min..=$max, &values::$name)),*];
    };
}

tunables! {
    aspiration_window = 32 in 5..=200;
    vote_base = 24 in 1..=200;

    razor_base = 356 in 0..=2000;
    razor_by_depth = 260 in 0..=1000;
    reverse_futility_base = 8 in -100..=400;
    reverse_futility_by_depth = 128 in 20..=400;
    reverse_futility_deep = 5 in 0..=40;
    reverse_futility_improving = 60 in 0..=400;
    reverse_futility_unsettled = 7 in -8..=20;
    reverse_futility_blend = 30 in 0..=64;
    null_move_margin = 200 in 0..=800;
    null_move_unsettled = 10 in -8..=20;
    null_move_base = 263 in 64..=512;
    null_move_by_depth = 20 in 0..=64;
    null_move_lead = 195 in 50..=1000;
    probcut_margin = 238 in 50..=800;
    probcut_improving = 76 in 0..=200;
    probcut_unsettled = 7 in -8..=20;
    tt_probcut_margin = 450 in 100..=1500;
    probcut_sixteenths = 12 in 4..=80;
    probcut_head_start = 8 in 0..=32;
    iir_depth = 4 in 2..=10;

    forcing_base = 100 in -200..=800;
    forcing_by_depth = 180 in 50..=600;
    hanging_drop_depth = 4 in 0..=10;
    late_move_base = 79 in 0..=300;
    late_move_growth = 11 in 2..=48;
    late_move_unsettled = 6 in -8..=20;
    futility_base = 110 in 0..=800;
    futility_by_depth = 105 in 20..=500;
    futility_unsettled = 8 in -8..=20;
    capture_futility_base = 233 in 0..=1000;
    capture_futility_by_depth = 165 in 20..=800;
    usual_order_gap = 10272 in 0..=30_000;
    prune_order_gap = 26 in 0..=128;
    history_by_ply = 6995 in 1500..=20_000;
    history_pruning = 5700 in 500..=15_000;
    quiet_see = 52 in 0..=200;
    noisy_see = 251 in 20..=800;
    see_unsettled = 12 in -8..=20;

    singular_depth = 6 in 3..=12;
    singular_margin = 26 in 4..=128;
    double_extension_margin = 42 in 0..=300;
    triple_extension_margin = 190 in 0..=800;
    singular_node_depth = 14 in 0..=30;

    reduction_base = 971 in -1024..=3000;
    reduction_growth = 460 in 100..=1000;
    reduction_pv = 1350 in 0..=3000;
    reduction_deep_pv = 600 in -500..=2500;
    reduction_cut_node = 1667 in 0..=4000;
    reduction_no_tt_move = 500 in -500..=2000;
    reduction_not_improving = 520 in -500..=2000;
    reduction_tt_capture = 578 in -500..=2500;
    reduction_capture = 769 in -500..=3000;
    reduction_check = 720 in -500..=3000;
    reduction_drop = -296 in -1500..=1500;
    reduction_drop_by_king = 497 in -1000..=2000;
    reduction_evasion = -16 in -2000..=2000;
    reduction_threatened = 800 in -500..=3000;
    reduction_unsettled = 70 in -400..=400;
    reduction_many_cutoffs = 924 in -500..=2500;
    reduction_deficit = 370 in -400..=1200;
    reduction_order_gap = 44 in 0..=300;
    reduction_history = 68 in -50..=250;
    hindsight_gain = 101 in -300..=600;
    hindsight_loss = 96 in -200..=700;
    deeper_margin = 55 in 0..=400;
    realization_depth = 8 in 1..=20;
    realization_base = 1500 in -4096..=4096;
    realization_by_bit = 500 in 200..=3000;

    policy_order = 6300 in 1000..=12_000;
    order_capture = -1364 in -15_000..=15_000;

    butterfly_weight = 4 in 0..=40;
    countermove_weight = 18 in 0..=40;
    follow_up_weight = 16 in 0..=40;
    older_move_weight = 7 in 0..=40;
    bonus_by_depth = 211 in 20..=600;
    bonus_limit = 1700 in 300..=5000;
    malus_by_depth = 225 in 20..=600;
    malus_limit = 1550 in 300..=5000;
    tt_move_bonus = 133 in 0..=400;
    re_search_bonus = 700 in 0..=3000;
    late_surprise_bonus = 45 in 0..=128;
    early_refutation_malus = 45 in 0..=128;
    static_bonus = 13 in 0..=100;
    static_tempo = 62 in -150..=350;
    correction_weight = 67 in 0..=200;

    mate_search = 2 in 0..=16;
    mate_search_ahead = 8 in 0..=32;
    mate_search_root = 24 in 0..=48;
    mate_search_lead = 1200 in 0..=4000;

    quiescence_futility = 313 in 0..=1000;
    quiescence_moves = 1 in 1..=10;
    quiescence_see = 81 in -200..=600;
    stand_pat_blend = 29 in 0..=64;

    time_moves_with_increment = 14 in 4..=60;
    time_moves_with_byoyomi = 14 in 2..=60;
    time_moves_early = 25 in 0..=60;
    time_increment = 75 in 20..=100;
    time_optimum = 60 in 20..=150;
    time_steadiness = 8 in 0..=14;
    time_fall = 50 in 0..=200;
    time_rivalry = 110 in 0..=250;
}
