//! Ratings on the scale of Shogi Club 24.

/// Points on that scale.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, serde::Serialize, serde::Deserialize)]
pub struct Rating(pub f64);

/// The rating at which each rank starts. Below the first is 15 kyu.
const KYU_FROM_14: [f64; 14] =
    [150.0, 250.0, 350.0, 450.0, 550.0, 650.0, 750.0, 850.0, 950.0, 1050.0, 1150.0, 1250.0, 1350.0, 1450.0];
const DAN: [f64; 8] = [1550.0, 1700.0, 1900.0, 2100.0, 2300.0, 2500.0, 2700.0, 2900.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    Kyu(usize),
    Dan(usize),
}

impl Rating {
    /// The top of the scale, which stands for a professional.
    pub const HIGHEST: u16 = 3000;

    /// 0 for a middling club player, and about -1 and 1 for a beginner and a master.
    pub fn skill(self) -> f64 {
        (self.0 - 1500.0) / 1200.0
    }

    pub fn rank(self) -> Rank {
        let reached = |starts: &[f64]| starts.iter().filter(|&&start| self.0 >= start).count();
        match reached(&DAN) {
            0 => Rank::Kyu(15 - reached(&KYU_FROM_14)),
            dan => Rank::Dan(dan),
        }
    }
}

impl Rank {
    /// A rating that has this rank. The lowest rank gets the lowest rating, so that it is the easiest level.
    pub fn rating(self) -> Rating {
        Rating(match self {
            Self::Kyu(15..) => 0.0,
            Self::Kyu(kyu) => 1600.0 - 100.0 * kyu as f64,
            Self::Dan(dan) => 1400.0 + 200.0 * dan as f64,
        })
    }

    pub fn japanese(self) -> String {
        match self {
            Self::Kyu(kyu) => format!("{kyu}級"),
            Self::Dan(dan) => format!("{}段", ['初', '二', '三', '四', '五', '六', '七', '八'][dan - 1]),
        }
    }
}

impl std::fmt::Display for Rank {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Kyu(kyu) => write!(f, "{kyu} kyu"),
            Self::Dan(dan) => write!(f, "{dan} dan"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ranks_rating_has_that_rank() {
        for rank in (1..=15).map(Rank::Kyu).chain((1..=8).map(Rank::Dan)) {
            assert_eq!(rank.rating().rank(), rank);
        }
    }

    #[test]
    fn ranks_run_from_fifteen_kyu_to_eight_dan() {
        let ranks =
            [-50.0, 1000.0, 1549.0, 1550.0, 2600.0, 4000.0].map(|points| Rating(points).rank().to_string());
        assert_eq!(ranks, ["15 kyu", "6 kyu", "1 kyu", "1 dan", "6 dan", "8 dan"]);
        assert_eq!(Rating(1600.0).rank().japanese(), "初段");
    }
}
