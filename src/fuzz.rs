//! What `scripts/fuzz` checks. It is no part of the library's interface.

use std::io::{Read, Write};
use std::sync::{Arc, LazyLock};

use crate::book::{Book, BookFormat, Storage};
use crate::difficulty::{ErrorModel, PracticalModel, ResignEvidence, ResignModel};
use crate::eval::linear::Linear;
use crate::eval::nnue::{FvScale, Nnue};
use crate::eval::{EvalModel, Evaluator, Network, Score, Stability, Weights, linear};
use crate::lab::game_lines::read_lines;
use crate::lab::labels::LabelledGame;
use crate::lab::positions::packed::PackedFormat;
use crate::lab::sparring::SparringGame;
use crate::platform::{Encoding, ModelFile, decode_line};
use crate::policy::{HumanModel, MoveCosts, MoveModel, PositionFeatures, Rating};
use crate::record::problem_list::ProblemList;
use crate::record::{Format, Game, Reader};
use crate::review::masterpiece::{GameMeasures, Masterpiece};
use crate::review::rating::{CIRCUMSTANCES, INDICATORS, RatingModel};
use crate::search::{ProbCutModel, SigmaModel};
use crate::shogi::{Board, Color, Position};
use crate::stats::Means;
use crate::usi::command::Command;
use crate::usi::options;

/// Takes any bytes, and panics only if Shobute is at fault.
pub type FuzzTarget = fn(&[u8]);

/// Each target, with the name of its folder of cases in `tests/fuzz`.
pub const TARGETS: [(&str, FuzzTarget); 7] = [
    ("usi", usi),
    ("sfen", sfen),
    ("records", records),
    ("problems", problems),
    ("book", book),
    ("models", models),
    ("labels", labels),
];

/// A board that was accepted must be written so that it reads back, and be playable.
fn exercise(board: &Board) {
    assert_eq!(board.to_string().parse().as_ref(), Ok(board));
    for mv in board.legal_moves() {
        assert!(board.is_legal(mv) && mv.to_string().parse() == Ok(mv), "{board} {mv}");
        assert_eq!(board.after(mv).key(), board.key_after(mv), "{board} {mv}");
    }
}

/// Lines from a USI client. Nothing is searched, and no file is opened.
fn usi(bytes: &[u8]) {
    let mut settings = crate::play::Settings::default();
    for line in bytes.split(|&byte| byte == b'\n') {
        match Command::parse(&decode_line(line)) {
            Some(Ok(Command::SetOption { name, value })) => drop(options::set(&mut settings, name, value)),
            Some(Ok(Command::Position(text))) => {
                if let Ok(position) = text.parse::<Position>() {
                    exercise(position.board());
                    position.result(u32::MAX);
                }
            }
            Some(Ok(Command::Go(go) | Command::PonderHit(go))) => drop(go.limits(Color::Black)),
            _ => {}
        }
    }
}

/// A board, as SFEN or in either packed form.
fn sfen(bytes: &[u8]) {
    if let Ok(board) = String::from_utf8_lossy(bytes).parse() {
        exercise(&board);
    }
    for format in PackedFormat::ALL.into_iter().filter(|format| bytes.len() >= format.record_size()) {
        if let Ok(scored) = format.unpack(bytes) {
            exercise(&scored.board);
            // A missing king is read, but not written.
            if let Some(packed) = scored.pack() {
                assert_eq!(PackedFormat::Psv.unpack(&packed), Ok(scored));
            }
        }
    }
}

/// A file of games. Each that is accepted must keep its start and its moves through every format.
fn records(bytes: &[u8]) {
    for game in Reader::new(bytes).into_iter().flatten().flatten() {
        game.main_time();
        for format in [Format::Usi, Format::Kif, Format::Ki2, Format::Csa, Format::Jkf] {
            let (written, _) = format.write(&game, Encoding::Utf8);
            let copies: Vec<_> = Reader::new(&written[..]).into_iter().flatten().collect();
            let is_same = |copy: &Game| copy.start.key() == game.start.key() && copy.moves().eq(game.moves());
            let is_kept = matches!(&copies[..], [Ok(copy)] if is_same(copy));
            assert!(is_kept, "{format:?}:\n{}\n{copies:?}", String::from_utf8_lossy(&written));
        }
    }
}

/// A list of mate problems. Looking at how it opens must leave it whole.
fn problems(bytes: &[u8]) {
    if let Ok((_, mut input)) = ProblemList::detect(bytes) {
        let mut again = Vec::new();
        assert!(input.read_to_end(&mut again).is_ok() && again == bytes);
    }
    for problem in ProblemList::new(bytes).into_iter().flatten().flatten() {
        assert!(!problem.name.is_some_and(|name| name.contains(char::is_control)));
        exercise(&problem.game.start);
    }
}

/// A book, in the format that it seems to have and in every other, both read whole and searched on the disk.
fn book(bytes: &[u8]) {
    let mut file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    file.write_all(bytes).expect("the temporary folder has room");
    let formats = [BookFormat::Db, BookFormat::Ybb, BookFormat::Sbk, BookFormat::Apery];
    let forced = formats.into_iter().flat_map(|format| {
        [Storage::Memory, Storage::Disk].map(|storage| Book::open_as(file.path(), format, storage))
    });
    for mut book in forced.chain([Book::open(file.path())]).flatten() {
        let mut board = Board::start();
        for _ in 0..8 {
            let mut moves = book.moves(&board).unwrap_or_default();
            moves.retain(|entry| board.is_legal(entry.mv));
            let Some(entry) = moves.first() else { break };
            board = board.after(entry.mv);
        }
    }
}

/// A model's `file` with some bytes changed and its checksum mended, which no fuzzer would manage by itself.
fn edited<T: ModelFile>(file: &[u8], edits: &[u8]) -> Option<T> {
    let mut body = T::ENVELOPE.open(file).ok()?.model.1;
    for &[low, middle, high, byte] in edits.as_chunks().0 {
        let index = u32::from_le_bytes([low, middle, high, 0]) as usize % body.len();
        body[index] = byte;
    }
    Some(T::from_bytes(&T::ENVELOPE.wrap(&body).ok()?).ok()?.model)
}

fn binary_model(kind: u8, edits: &[u8]) -> Option<()> {
    static LINEAR: LazyLock<Vec<u8>> =
        LazyLock::new(|| Linear::new(vec![1e6; linear::FEATURES]).to_bytes().unwrap());
    static HUMAN: LazyLock<Vec<u8>> = LazyLock::new(|| HumanModel::embedded().to_bytes().unwrap());
    static MOVES: LazyLock<Vec<u8>> = LazyLock::new(|| MoveModel::embedded().to_bytes().unwrap());
    let position = Position::new(Board::start());
    let features = PositionFeatures::of(&position);
    let evaluator = &mut Evaluator::new(&EvalModel::embedded());
    match kind {
        b'l' => drop(edited::<Linear>(&LINEAR, edits)?.score(position.board())),
        b'h' => drop(edited::<HumanModel>(&HUMAN, edits)?.ranked(&features, evaluator, Rating(1000.0))),
        b'e' => drop(edited::<ErrorModel>(ErrorModel::EMBEDDED, edits)?),
        _ => {
            let model = edited::<MoveModel>(&MOVES, edits)?;
            model.softmax.ranked(&features);
            MoveCosts::with_history(&model.frequencies);
        }
    }
    Some(())
}

/// A model's file of any kind. After a first byte of 0 come a letter for an embedded model, and edits to it.
fn models(bytes: &[u8]) {
    if let [0, kind, edits @ ..] = bytes {
        binary_model(*kind, edits);
        return;
    }
    let _ = (Weights::from_bytes(bytes), Linear::from_bytes(bytes), MoveModel::from_bytes(bytes));
    _ = FvScale::from_options(bytes);
    // A file that claims more than it has must fail too, as when it is cut short while it is read.
    for len in [bytes.len() as u64, 1 << 20] {
        if let Ok(net) = Nnue::read(bytes, len, FvScale::USUAL) {
            let model = EvalModel::Standard(Arc::new(net), Network::embedded());
            Evaluator::new(&model).score_and_stability(&Board::start());
        }
    }
    let score = Score::estimate(-1500);
    if let Ok(loaded) = ResignModel::from_bytes(bytes) {
        assert!((0.0..=1.0).contains(&loaded.model.probability(&ResignEvidence::plain(score, None))));
    }
    if let Ok(loaded) = PracticalModel::from_bytes(bytes) {
        let scale =
            loaded.model.scale(&mut Evaluator::new(&EvalModel::embedded()), &Board::start(), Rating(1500.0));
        assert!((0.0..=1.0).contains(&scale.win_rate(loaded.model.level_score(Rating(1500.0)))));
    }
    if let Ok(loaded) = Masterpiece::from_bytes(bytes) {
        let game =
            GameMeasures { whole_correlation: Some(0.5), correlation: Some(0.5), plies: 90, mean_loss: 0.01 };
        assert!(loaded.model.probability(&[game]).is_none_or(|chance| (0.0..=1.0).contains(&chance)));
    }
    if let Ok(loaded) = RatingModel::from_bytes(bytes) {
        loaded.model.estimate(&[Means { values: vec![0.1; INDICATORS + CIRCUMSTANCES], cases: 30.0 }]);
    }
    for regression in ProbCutModel::from_bytes(bytes).into_iter().flat_map(|loaded| loaded.model.depths) {
        for sigma_model in SigmaModel::ALL {
            let regressors = sigma_model.regressors(&Board::start(), || Stability::USUAL);
            regression.shallow_for(score, regression.deviation(sigma_model, &regressors));
        }
    }
}

/// A file of labelled moves or of sparring games. The error model must give probabilities for whatever is accepted.
fn labels(bytes: &[u8]) {
    static MODEL: LazyLock<ErrorModel> = LazyLock::new(|| ErrorModel::from_embedded(ErrorModel::EMBEDDED));
    _ = read_lines(bytes, drop::<SparringGame>);
    _ = read_lines(bytes, |game: LabelledGame| {
        for labelled in game.moves {
            assert!((0.0..=1.001).contains(&MODEL.expected(&labelled.evidence).error));
        }
    });
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn game_files_pass_with_pieces_of_one_another_spliced_in() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz/records");
        let read = |entry: std::io::Result<std::fs::DirEntry>| std::fs::read(entry.unwrap().path()).unwrap();
        let mut cases: Vec<Vec<char>> =
            folder.read_dir().unwrap().map(|entry| decode_line(&read(entry)).chars().collect()).collect();
        cases.sort();
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for case in cases.iter().cycle().take(3000) {
            let other = &cases[random.random_range(0..cases.len())];
            let [kept, taken] = [case, other].map(|text| {
                let start = random.random_range(0..text.len());
                let longest = 1 << random.random_range(0..9);
                start..text.len().min(start + random.random_range(0..longest))
            });
            let text: String =
                [&case[..kept.start], &other[taken], &case[kept.end..]].concat().into_iter().collect();
            records(text.as_bytes());
        }
    }

    #[test]
    fn the_fuzzers_cases_pass() {
        for (name, target) in TARGETS {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz").join(name);
            let cases: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
            assert!(!cases.is_empty(), "{name}");
            for case in cases {
                println!("{}", case.display());
                target(&std::fs::read(case).unwrap());
            }
        }
    }
}
