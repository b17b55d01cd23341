//! Clocks, and the time budget that they give a move.

use std::time::{Duration, Instant};

use super::params;

/// The mover's clock in milliseconds, as a client reports it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    /// Negative when a client has subtracted the increment from less than one.
    pub remaining: i64,
    pub increment: i64,
    pub byoyomi: i64,
}

/// The time that is kept in hand for an answer to reach the referee.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NetworkDelays {
    /// On every move. It gives way to half of a short byoyomi.
    pub usual: Duration,
    /// Before the moment at which the flag would fall. With None, it depends on the clock.
    pub before_flag: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeLimit {
    Clock(Clock),
    /// Think for exactly this long.
    Fixed(Duration),
    /// A deadline, if any, for a search that follows the main one. Pondering does not delay it.
    Until(Option<Instant>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TimeBudget {
    /// Time that is lost if it is not used.
    pub minimum: Duration,
    /// After this, an ordinary move starts no new iteration.
    pub optimum: Duration,
    pub maximum: Duration,
}

/// A margin before the flag that would leave no time at all leaves this much, or a tenth of the time if that is less.
const SHORTEST_MS: i64 = 100;
/// Unless it is set, the margin before the flag is a tenth of the time, up to this much. A server can lag by as long.
const LONGEST_LAG_MS: i64 = 1000;
/// A year, so that no sum overflows.
const LONGEST_MS: i64 = 365 * 24 * 3600 * 1000;
/// With neither increment nor byoyomi, time is always kept for this many more moves.
const SUDDEN_DEATH_MOVES: i32 = 32;

fn percent(whole: i64, hundredths: i32) -> i64 {
    whole * i64::from(hundredths) / 100
}

impl TimeLimit {
    /// `plies_left` is how long the game can last, if it has a limit.
    pub(super) fn budget(
        self,
        start: Instant,
        delays: NetworkDelays,
        move_number: u32,
        plies_left: Option<u32>,
    ) -> TimeBudget {
        let fixed = |time| TimeBudget { minimum: time, optimum: time, maximum: time };
        let clock = match self {
            Self::Fixed(time) => return fixed(time),
            Self::Until(end) => {
                return fixed(end.map_or(Duration::from_millis(LONGEST_MS as u64), |end| {
                    end.saturating_duration_since(start)
                }));
            }
            Self::Clock(clock) => clock,
        };
        let remaining = clock.remaining.clamp(-LONGEST_MS, LONGEST_MS);
        let [increment, byoyomi] = [clock.increment, clock.byoyomi].map(|ms| ms.clamp(0, LONGEST_MS));
        let (delay, before_flag) =
            (delays.usual.as_millis() as i64, delays.before_flag.map(|time| time.as_millis() as i64));

        // Clients disagree on whether the time sent includes this move's increment. Less than one increment
        // cannot include it, and only then is it spent ahead. In byoyomi no increment comes, so beside a byoyomi
        // it only makes up a time that was sent below zero.
        let ahead = if byoyomi > 0 { (-remaining).clamp(0, increment) } else { increment };
        let fresh = byoyomi + if remaining < increment { ahead } else { 0 };
        let available = remaining + fresh;
        let cap = (available - delay).max(fresh.min(available) / 2);
        // No delay at all says that there is no network to lag.
        let margin = before_flag.unwrap_or(if delay > 0 { (available / 10).min(LONGEST_LAG_MS) } else { 0 });
        let cap = cap.min((available - margin).max((available / 10).min(SHORTEST_MS))).max(0);

        // Most games are decided by move 120, but without an increment or byoyomi a long one must be survived.
        let fewest_moves = match (increment, byoyomi) {
            (0, 0) => SUDDEN_DEATH_MOVES,
            (_, 0) => params::time_moves_with_increment(),
            _ => params::time_moves_with_byoyomi(),
        };
        let early_moves = percent((110 - i64::from(move_number)).max(0), params::time_moves_early());
        let moves = (i64::from(fewest_moves) + early_moves)
            .min(plies_left.map_or(i64::MAX, |plies| i64::from(plies) / 2 + 2));
        let share = (remaining - delay.max(before_flag.unwrap_or(0))).max(0) / moves
            + percent(increment, params::time_increment());
        let maximum = byoyomi + (4 * share).min(remaining.max(0) / 3 + increment);
        // Not the whole share, because the iteration that is running by then takes as long again.
        let [minimum, optimum, maximum] =
            [byoyomi, byoyomi + percent(share, params::time_optimum()), maximum]
                .map(|ms| Duration::from_millis(ms.min(cap) as u64));
        TimeBudget { minimum, optimum, maximum }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn budget(remaining: i64, increment: i64, byoyomi: i64) -> [u128; 3] {
        budget_keeping(None, Clock { remaining, increment, byoyomi })
    }

    fn budget_keeping(before_flag: Option<u64>, clock: Clock) -> [u128; 3] {
        let (usual, before_flag) = (Duration::from_millis(120), before_flag.map(Duration::from_millis));
        let budget =
            TimeLimit::Clock(clock).budget(Instant::now(), NetworkDelays { usual, before_flag }, 40, None);
        [budget.minimum, budget.optimum, budget.maximum].map(|time| time.as_millis())
    }

    #[test]
    fn beside_a_byoyomi_no_increment_is_spent_ahead() {
        assert_eq!(budget(0, 3000, 2000), [1800; 3]);
        assert_eq!(budget(500, 3000, 2000)[2], 2250);
        assert_eq!(budget(-2500, 3000, 2000), [1800; 3]);
    }

    #[test]
    fn the_margin_before_the_flag_is_kept_only_when_the_flag_could_fall() {
        let keeping = |remaining, increment, byoyomi| {
            budget_keeping(Some(1120), Clock { remaining, increment, byoyomi })
        };
        assert_eq!(
            [keeping(0, 0, 10_000), keeping(0, 0, 2000), keeping(0, 0, 1000)],
            [[8880; 3], [880; 3], [100; 3]]
        );
        assert_eq!(keeping(0, 5000, 0)[2], 3880);
        assert_eq!(keeping(60_000, 0, 10_000)[0], 10_000);
    }

    #[test]
    fn by_default_a_tenth_is_kept_before_the_flag_up_to_a_second() {
        let longest = [2000, 5000, 10_000, 60_000].map(|byoyomi| budget(0, 0, byoyomi)[2]);
        assert_eq!(longest, [1800, 4500, 9000, 59_000]);
        assert_eq!([budget(500, 0, 10_000)[2], budget(60_000, 0, 10_000)[0]], [9500, 10_000]);
        let clock = TimeLimit::Clock(Clock { byoyomi: 10_000, ..Clock::default() });
        assert_eq!(clock.budget(Instant::now(), NetworkDelays::default(), 40, None).maximum.as_secs(), 10);
    }

    #[test]
    fn byoyomi_is_used_up_but_for_the_delay() {
        assert_eq!(budget(0, 0, 1000), [880; 3]);
        assert_eq!(budget(60_000, 0, 1000)[0], 1000);
    }

    #[test]
    fn a_short_byoyomi_is_half_used() {
        assert_eq!(budget(0, 0, 100), [50; 3]);
        assert_eq!(budget(0, 0, 240), [120; 3]);
    }

    #[test]
    fn the_increment_is_spent_ahead_only_when_the_time_sent_cannot_include_it() {
        assert_eq!(budget(0, 10_000, 0), [0, 4500, 9000]);
        assert_eq!(budget(-4000, 5000, 0)[2], 880);
        assert_eq!(budget(1000, 1000, 0)[2], 880);
    }

    #[test]
    fn no_clock_is_overrun() {
        let values = [i64::MIN, -5000, 0, 1, 100, 121, 1000, 600_000, i64::MAX];
        for (remaining, increment, byoyomi) in
            values.iter().flat_map(|&r| values.iter().flat_map(move |&i| values.map(|b| (r, i, b))))
        {
            let [minimum, optimum, maximum] = budget(remaining, increment, byoyomi);
            let ahead = if remaining < increment { increment.max(0) } else { 0 };
            let available = i128::from(remaining) + i128::from(ahead) + i128::from(byoyomi.max(0));
            assert!(minimum <= optimum && optimum <= maximum, "{remaining} {increment} {byoyomi}");
            assert!(
                remaining == i64::MIN || maximum as i128 <= available.max(0),
                "{remaining} {increment} {byoyomi}"
            );
        }
    }

    #[test]
    fn sudden_death_lasts_through_a_long_game() {
        let mut remaining = 10_000;
        for _ in 0..150 {
            remaining -= 2 * budget(remaining, 0, 0)[1] as i64;
        }
        assert!(remaining >= 120, "{remaining}");
    }
}
