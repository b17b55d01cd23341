//! The search's tunable numbers, in one table.
//!
//! Each is a function. In a normal build it is a constant; with the `tuning` feature it is a USI option.
//! Margins are in points of score, and reductions in 1024ths of a ply.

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

        /// Each number's name, range and value.
        #[cfg(feature = "tuning")]
        pub static TUNABLES: &[(&str, std::ops::RangeInclusive<i32>, &std::sync::atomic::AtomicI32)] =
            &[$((stringify!($name), $min..=$max, &values::$name)),*];
    };
}

tunables! {
    aspiration_window = 40 in 5..=200;

    razor_base = 450 in 0..=2000;
    razor_by_depth = 280 in 0..=1000;
    reverse_futility_by_depth = 120 in 20..=400;
    reverse_futility_improving = 100 in 0..=400;
    null_move_base = 4 in 1..=7;
    null_move_lead = 250 in 50..=1000;
    probcut_margin = 250 in 50..=800;
    probcut_improving = 60 in 0..=200;
    probcut_sixteenths = 10 in 4..=80;
    probcut_head_start = 8 in 0..=32;

    late_move_base = 4 in 1..=30;
    futility_base = 150 in 0..=800;
    futility_by_depth = 140 in 20..=500;
    capture_futility_base = 300 in 0..=1000;
    capture_futility_by_depth = 250 in 20..=800;
    history_pruning = 4000 in 500..=20_000;
    quiet_exchange = 30 in 0..=200;
    noisy_exchange = 190 in 20..=800;

    singular_depth = 6 in 3..=12;
    singular_margin = 32 in 4..=128;
    double_extension_margin = 30 in 0..=300;

    reduction_base = 700 in -1024..=3000;
    reduction_growth = 440 in 100..=1000;
    reduction_pv = 1024 in 0..=3000;
    reduction_cut_node = 1500 in 0..=4000;
    reduction_not_improving = 600 in 0..=2000;
    reduction_table_capture = 800 in 0..=2000;
    reduction_capture = 800 in 0..=3000;
    reduction_check = 900 in 0..=3000;
    reduction_drop_by_king = 400 in 0..=2000;
    reduction_many_cutoffs = 800 in 0..=2000;
    reduction_history = 100 in 0..=400;
    deeper_margin = 60 in 0..=400;
    realization_by_bit = 1024 in 200..=3000;

    guide_depth = 6 in 1..=20;
    guide_order = 3000 in 0..=16_000;
    guide_reduction = 300 in 0..=1500;
    guide_usual_surprise = 320 in 0..=1200;

    bonus_by_depth = 160 in 20..=500;
    bonus_limit = 1700 in 300..=5000;
    malus_by_depth = 160 in 20..=800;
    malus_limit = 1400 in 300..=5000;
    order_hanging = 8000 in 0..=30_000;
    order_check = 6000 in 0..=30_000;
    order_promotion = 4000 in 0..=30_000;
    correction_weight = 64 in 0..=200;

    quiescence_futility = 250 in 0..=1000;
    quiescence_moves = 2 in 1..=10;
    quiescence_exchange = 80 in 0..=600;
}
