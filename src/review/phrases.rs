//! Every sentence that a review may write into a record. They are kept as forms, so that a later review can tell them
//! from what a person wrote. A form that has been released must stay recognisable.

use crate::language::Text;

/// In a form, `#` stands for a number, `@` for moves and `?` for a name. Both languages take them in the same order.
#[derive(Clone, Copy)]
pub struct Phrase {
    ja: &'static str,
    en: &'static str,
}

const SLOTS: [char; 3] = ['#', '@', '?'];
const JAPANESE_MOVE_LETTERS: &str =
    "▲△ \u{3000}()123456789１２３４５６７８９一二三四五六七八九同歩香桂銀金角飛玉と馬龍成不打左右直上寄引";
const WESTERN_MOVE_LETTERS: &str = "PLNSGBRKabcdefghix+-*=";
const LONGEST_NAME: usize = 80;

macro_rules! phrases {
    ($($name:ident: $ja:literal, $en:literal;)*) => {
        impl Phrase {
            $(pub const $name: Self = Self { ja: $ja, en: $en };)*
            const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

phrases! {
    FACT: "Shobute：?：?。", "Shobute: ?: ?.";
    VERDICT: "【?】勝率が#%から#%に下がりました。", "[?] The win rate falls from #% to #%.";
    MISSES_MATE_IN: "#手詰を逃しました。", "It misses a mate in #.";
    MISSES_MATE: "詰みを逃しました。", "It misses a mate.";
    ALLOWS_MATE: "この手で自玉に詰みが生じました。", "It allows a mate.";
    IGNORES_THREAT: "詰めろが解けておらず、自玉が詰みます。", "It does not stop the threat of mate.";
    LOSES: "とがめられると?を損します。", "The refutation wins ?.";
    LOSES_FOR: "とがめられると?を?と交換させられ、駒損になります。", "The refutation wins ? for ?.";
    MISSES_CAPTURE: "?を取れる手順がありました。", "The better line takes ?.";
    ALLOWS_BRINKMATE: "@で必至がかかり、受けがありません。", "It allows @, a threat of mate that has no defence (必至).";
    MISSES_BRINKMATE: "@なら必至がかかりました。", "It misses @, a threat of mate that has no defence (必至).";
    ALLOWS_THREAT: "@が詰めろになります。", "It allows @, which threatens mate (詰めろ).";
    MISSES_THREAT: "@なら詰めろがかかりました。", "It misses @, which threatens mate (詰めろ).";
    FUTILE: "手順には、手数に数えない無駄合が入っています。", "The line is longer, since a futile interposition (無駄合) is not counted.";
    HANGS: "@で?をタダで取られます。", "It lets @ take the ? for nothing.";
    MISSES_HANGING: "@で?をタダで取れました。", "It misses @, which takes the ? for nothing.";
    ALLOWS_FORK: "@が?と?の両取りになります。", "It allows @, which forks the ? and the ?.";
    MISSES_FORK: "@なら?と?の両取りでした。", "It misses @, which forks the ? and the ?.";
    ALLOWS_CHECKING_FORK: "@が王手?取りになります。", "It allows @, a check that forks the ?.";
    MISSES_CHECKING_FORK: "@なら王手?取りでした。", "It misses @, a check that forks the ?.";
    ALLOWS_TRAP: "@で?が捕まります。", "It allows @, which traps the ?.";
    MISSES_TRAP: "@なら?を捕まえられました。", "It misses @, which traps the ?.";
    MISSES_EXCHANGE: "?を?と交換して、駒得できる手順がありました。", "The better line wins ? for ?.";
    ALLOWS_PROMOTION: "@で?を作られます。", "It allows @, which makes a ?.";
    MISSES_PROMOTION: "@で?を作れました。", "It misses @, which makes a ?.";
    ALLOWS_ATTACK: "@から玉を攻められます。", "It allows an attack on the king, by @.";
    MISSES_ATTACK: "@から玉に迫る手がありました。", "It misses an attack on the king, by @.";
    LOSES_DEFENDER: "@から、玉の守りの?をはがされます。", "It allows an attack by @, which costs the king its ?.";
    DEFENDER_LEAVES: "守りの?が玉から離れ、@から攻められます。", "The ? leaves its king, which is then attacked by @.";
    KING_STEPS_IN: "玉の動いた先が危険で、@から攻められます。", "The king goes where it is attacked, by @.";
    OPENS_LINE: "玉の近くに敵の利きが通り、@から攻められます。", "It opens a line to the king, which is then attacked by @.";
    BLOCKS_FLIGHT: "玉の逃げ道がふさがり、@から攻められます。", "It takes a flight square from the king, which is then attacked by @.";
    HANDS_OVER: "?を渡すと、@と打たれて玉に迫られます。", "It hands over a ?, which comes back at the king with @.";
    DEFENCE_WAS_DUE: "攻めるより受けるべき局面で、@から玉を攻められます。", "It attacks when a defence was due, and the king is hit by @.";
    ATTACK_WAS_FASTER: "受けるより、@と攻める方が速い局面でした。", "It defends, when the attack by @ was faster.";
    ALLOWS_TEMPO: "@が?に当たり、先手を取られます。", "It allows @, which gains a move by attacking the ?.";
    MISSES_TEMPO: "@なら?に当てて、先手を取れました。", "It misses @, which gains a move by attacking the ?.";
    CHASES_KING: "王手は追う手で、@と広い方へ逃げられます。", "The check only drives the king into the open, by @.";
    IGNORES: "相手の狙いの@を防いでいません。", "It does nothing about the threat of @.";
    PAWN_GOES_ON: "歩を取らなかったため、@と進まれます。", "It does not take the pawn, which goes on with @.";
    ALLOWS_SWAP: "?の交換になると、相手の方が得をします。", "It allows an exchange of ?s, which suits the opponent.";
    MISSES_SWAP: "?を交換する方が得でした。", "It misses a good exchange of ?s.";
    WASTES_PAWN: "@と取られて、ただの歩損になります。", "It gives a pawn away to @, and gets nothing for it.";
    COMES_LATE: "すぐ@と指すべき所で、@が入ってからでは一手遅れます。", "It loses time: @ should come at once, and is weaker after @.";
    COMES_EARLY: "手順前後で、先に@を入れる所でした。", "The order is wrong (手順前後): @ should come first.";
    SLOW: "一手パスに近い緩手で、@と指す所でした。", "It is slow (緩手): it gains little more than a pass, when there was time for @.";
    WAS_OVER: "規則の上では、ここで終局にできました。", "By the rules, the game could have ended here.";
    POSITIONAL: "駒の働きや形の上での損です。", "The loss is positional.";
    AVOIDABLE: "?なら約#%が良い手を指せる局面で、復習する価値があります。",
        "At ?, about #% of players find a good move here, so it is worth studying.";
    FINDABLE: "?でここで良い手を指せるのは約#%です。", "At ?, about #% of players find a good move here.";
    UNAVOIDABLE: "難しい局面で、?で良い手を指せるのは約#%だけです。",
        "It was hard to see: at ?, only about #% of players find a good move here.";
    THREATENS_MATE: "この手は詰めろです。", "It threatens mate (詰めろ).";
    GAMBIT: "勝負手です。@と応じると、勝率は#%になります。", "A gambit (勝負手): the natural reply @ would make the win rate #%.";
    GAMBIT_WORKED: "実戦では相手が応手を誤りました。", "In the game, the opponent went wrong.";
    GAMBIT_FAILED: "実戦では相手が正しく応じました。", "In the game, the opponent answered it well.";
    HARD_TO_JUDGE: "形勢判断の難しい局面です。", "This position is hard to judge.";
    BEYOND_SAVING: "?にはもう挽回の余地がなく、プロなら投了する局面です。", "?'s game is beyond saving, and a master would resign here.";
    REFUTATION: "とがめる手順：@", "Refutation: @";
    BETTER: "代えて：@", "Better: @";
    EASIER: "指しやすい別の手：@", "Easier to find: @";
    MATE: "詰み手順：@", "The mate: @";
}

impl Phrase {
    pub fn text(self) -> Text {
        self.with(&[])
    }

    /// A slot that has no value is left out.
    pub fn with(self, values: &[Text]) -> Text {
        Text::from_fn(|language| {
            let values = values.iter().map(|value| value.get(language)).chain(std::iter::repeat(""));
            language.pick(self.ja, self.en).split(SLOTS).zip(values).flat_map(<[&str; 2]>::from).collect()
        })
    }

    /// Whether `comment` is this phrase, in either language.
    pub fn fits(self, comment: &str) -> bool {
        has_form(comment, self.ja) || has_form(comment, self.en)
    }

    pub fn any_fits(comment: &str) -> bool {
        Self::ALL.iter().any(|phrase| phrase.fits(comment))
    }
}

/// Whether the whole of `text` has a form like a phrase's.
pub fn has_form(text: &str, form: &str) -> bool {
    let Some((literal, rest)) = form.split_once(SLOTS) else { return text == form };
    let Some(text) = text.strip_prefix(literal) else { return false };
    let is_western =
        literal.trim_end().chars().next_back().is_none_or(|last| last.is_ascii()) || rest.starts_with(' ');
    let (belongs, most): (&dyn Fn(char) -> bool, _) = match form[literal.len()..].chars().next() {
        Some('#') => (&|letter| letter.is_ascii_digit() || "-.".contains(letter), usize::MAX),
        Some('?') => (&|letter| !"。.".contains(letter), LONGEST_NAME),
        _ => (
            &|letter| {
                JAPANESE_MOVE_LETTERS.contains(letter)
                    || (is_western && WESTERN_MOVE_LETTERS.contains(letter))
            },
            usize::MAX,
        ),
    };
    let mut letters = text.char_indices().take(most).take_while(|&(_, letter)| belongs(letter));
    letters.any(|(start, letter)| has_form(&text[start + letter.len_utf8()..], rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(phrase: Phrase) -> Text {
        let value = |slot: &str| match slot {
            "#" => Text::number(42),
            "@" => Text::new("▲７六歩 △同歩", "▲P-7f △Px7f"),
            _ => Text::new("角と金", "a bishop and a gold"),
        };
        assert!(phrase.ja.matches(SLOTS).eq(phrase.en.matches(SLOTS)), "{}", phrase.en);
        phrase.with(&phrase.ja.matches(SLOTS).map(value).collect::<Vec<_>>())
    }

    #[test]
    fn each_phrase_is_known_again_unless_a_person_has_added_to_it() {
        for text in Phrase::ALL.iter().map(|&phrase| filled(phrase)) {
            for (said, added) in [(text.ja, "だった。"), (text.en, " My plan.")] {
                assert!(Phrase::any_fits(&said) && !Phrase::any_fits(&format!("{said}{added}")), "{said}");
                assert!(!encoding_rs::SHIFT_JIS.encode(&said).2, "{said}");
            }
        }
    }

    #[test]
    fn values_fill_the_slots_in_order() {
        let verdict =
            Phrase::VERDICT.with(&[Text::new("悪手", "Mistake"), Text::number(60), Text::number(45)]);
        assert_eq!(verdict.en, "[Mistake] The win rate falls from 60% to 45%.");
    }
}
