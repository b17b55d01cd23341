//! Opening books (定跡) in four formats. A large one is binary searched on the disk.

mod apery;
mod db;
mod entry;
mod error;
mod format;
mod sbk;
mod sorted_db;
mod storage;
mod ybb;

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use apery::AperyBook;
pub use db::write;
pub use entry::BookMove;
use entry::MovesByPosition;
pub use error::BookError;
pub use format::BookFormat;
use sorted_db::SortedDb;
pub use storage::Storage;
use storage::{ALWAYS_IN_MEMORY, BookBytes, LARGEST_IN_MEMORY, read_whole};
use ybb::YbbBook;

use crate::shogi::Board;

pub struct Book {
    contents: Contents,
    is_checked: bool,
}

enum Contents {
    Table(MovesByPosition),
    SortedDb(SortedDb),
    Ybb(YbbBook),
    Apery(AperyBook),
}

impl Book {
    pub fn embedded() -> Self {
        let bytes = &include_bytes!("../../eval/book.db")[..];
        let positions = db::read(bytes).expect("the embedded book is valid");
        Self { contents: Contents::Table(positions), is_checked: db::is_checked(bytes) }
    }

    pub fn open(path: &Path) -> Result<Self, BookError> {
        // Opening a pipe could wait for ever.
        let (metadata, mut head) = (fs::metadata(path)?, Vec::new());
        if !metadata.is_file() {
            return Err(BookError::NotAFile);
        }
        File::open(path)?.take(format::HEAD).read_to_end(&mut head)?;
        let format = BookFormat::of(&head, path).ok_or(BookError::UnknownFormat)?;
        let storage = if metadata.len() > ALWAYS_IN_MEMORY { Storage::Disk } else { Storage::Memory };
        let book = match Self::open_as(path, format, storage) {
            Err(BookError::Unsorted(BookFormat::Db | BookFormat::Apery, _) | BookError::Utf16)
                if metadata.len() <= LARGEST_IN_MEMORY =>
            {
                Self::open_as(path, format, Storage::Memory)
            }
            opened => opened,
        }?;
        Ok(Self { is_checked: format == BookFormat::Db && db::is_checked(&head), ..book })
    }

    /// An `.sbk` book is read whole, whatever `storage` says.
    pub fn open_as(path: &Path, format: BookFormat, storage: Storage) -> Result<Self, BookError> {
        let file = File::open(path)?;
        let is_whole = storage == Storage::Memory || format == BookFormat::Sbk;
        if is_whole && file.metadata()?.len() > LARGEST_IN_MEMORY {
            return Err(BookError::TooLarge(format));
        }
        let contents = match format {
            BookFormat::Db if is_whole => Contents::Table(db::read(file.take(LARGEST_IN_MEMORY))?),
            BookFormat::Db => Contents::SortedDb(SortedDb::new(file)?),
            BookFormat::Ybb => Contents::Ybb(YbbBook::new(BookBytes::new(file, storage)?)?),
            BookFormat::Sbk => Contents::Table(sbk::read(&read_whole(file)?)?),
            BookFormat::Apery => Contents::Apery(AperyBook::new(BookBytes::new(file, storage)?)?),
        };
        Ok(Self { contents, is_checked: false })
    }

    /// Whether `shobute book` built it, and so found each move to be nearly as good as the best.
    pub fn is_checked(&self) -> bool {
        self.is_checked
    }

    fn listed(&mut self, board: &Board) -> Result<Vec<BookMove>, BookError> {
        match &mut self.contents {
            Contents::Table(positions) => Ok(positions.get(&board.key()).cloned().unwrap_or_default()),
            Contents::SortedDb(book) => book.moves(board),
            Contents::Ybb(book) => book.moves(board),
            Contents::Apery(book) => book.moves(board),
        }
    }

    /// The moves for a position, or failing that for the same position with the sides swapped.
    pub fn moves(&mut self, board: &Board) -> Result<Vec<BookMove>, BookError> {
        let moves = self.listed(board)?;
        if !moves.is_empty() {
            return Ok(moves);
        }
        Ok(self.listed(&board.flipped())?.into_iter().map(BookMove::flipped).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use tempfile::NamedTempFile;

    use super::*;
    use crate::eval::Score;
    use crate::shogi::testing::random_boards;

    const STORAGES: [Storage; 2] = [Storage::Memory, Storage::Disk];

    /// One book of many positions, in each format. Its Apery keys are cshogi's.
    fn sample(extension: &str) -> Vec<u8> {
        fs::read(format!("{}/tests/books/many.{extension}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    }

    fn sample_boards() -> Vec<Board> {
        let text = String::from_utf8(sample("db")).unwrap();
        text.lines().filter_map(|line| Some(line.strip_prefix("sfen ")?.parse().unwrap())).collect()
    }

    /// Its name says nothing of its format.
    fn file_of(bytes: &[u8]) -> NamedTempFile {
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        file
    }

    fn refusal(file: &NamedTempFile) -> String {
        Book::open(file.path()).err().expect("it is refused").to_string()
    }

    /// Each way of opening `bytes` must give the sample's moves, as far as the format can `keep` them.
    fn assert_is_sample(bytes: &[u8], format: BookFormat, keep: fn(BookMove) -> BookMove) {
        let (file, expected) = (file_of(bytes), db::read(&sample("db")[..]).unwrap());
        let forced = STORAGES.map(|storage| Book::open_as(file.path(), format, storage));
        for mut book in forced.into_iter().chain([Book::open(file.path())]).map(Result::unwrap) {
            for board in sample_boards() {
                let moves: Vec<_> = expected[&board.key()].iter().copied().map(keep).collect();
                assert_eq!(book.moves(&board).unwrap(), moves, "{board}");
                let flipped: Vec<_> = moves.into_iter().map(BookMove::flipped).collect();
                assert_eq!(book.moves(&board.flipped()).unwrap(), flipped, "{board}");
            }
            assert!(
                random_boards(7, 1).skip(20).take(40).all(|board| book.moves(&board).unwrap().is_empty())
            );
        }
    }

    #[test]
    fn every_format_gives_the_same_moves() {
        assert!(sample_boards().len() > 200);
        assert_is_sample(&sample("ybb"), BookFormat::Ybb, |entry| BookMove { count: 1, ..entry });
        assert_is_sample(&sample("bin"), BookFormat::Apery, |entry| BookMove { depth: None, ..entry });
        assert_is_sample(&sample("sbk"), BookFormat::Sbk, |entry| BookMove {
            score: None,
            depth: None,
            ..entry
        });
    }

    #[test]
    fn a_db_book_may_have_any_line_ending_and_encoding() {
        let text = String::from_utf8(sample("db")).unwrap().replace("\nsfen", "\n# 定跡\nsfen");
        for ending in ["\n", "\r\n", "\r"] {
            let text = text.replace('\n', ending);
            assert_is_sample(format!("\u{feff}{text}\x1a").as_bytes(), BookFormat::Db, |entry| entry);
            assert_is_sample(&encoding_rs::SHIFT_JIS.encode(&text).0, BookFormat::Db, |entry| entry);
        }
        let padded = text.clone() + &format!("#{}\n", " ".repeat(1 << 16)).repeat(64);
        for (text, order) in [(&text, u16::to_be_bytes as fn(u16) -> [u8; 2]), (&padded, u16::to_le_bytes)] {
            let file = file_of(&text.encode_utf16().flat_map(order).collect::<Vec<_>>());
            assert!(!Book::open(file.path()).unwrap().moves(&Board::start()).unwrap().is_empty());
        }
    }

    #[test]
    fn a_written_book_reads_back() {
        let entries = |board: &Board| -> Vec<_> {
            let entry = |mv| BookMove { score: Some(Score::estimate(-5)), count: 3, ..BookMove::bare(mv) };
            board.legal_moves().into_iter().take(2).map(entry).collect()
        };
        let positions: Vec<_> =
            sample_boards().into_iter().map(|board| (board.clone(), entries(&board))).collect();
        let mut file = NamedTempFile::new().unwrap();
        write(&mut file, "a test", &positions).unwrap();
        for mut book in STORAGES.map(|storage| Book::open_as(file.path(), BookFormat::Db, storage).unwrap()) {
            assert!(positions.iter().all(|(board, moves)| book.moves(board).unwrap() == *moves));
        }
    }

    #[test]
    fn an_unsorted_book_can_only_be_read_whole() {
        let mut text = NamedTempFile::new().unwrap();
        writeln!(
            text,
            "{}",
            random_boards(16, 1).fold(String::new(), |all, board| format!("{all}sfen {board}\n7g7f\n"))
        )
        .unwrap();
        let mut entries = sample("bin");
        entries.as_chunks_mut::<16>().0.reverse();
        for (file, format) in [(text, BookFormat::Db), (file_of(&entries), BookFormat::Apery)] {
            assert!(matches!(
                Book::open_as(file.path(), format, Storage::Disk),
                Err(BookError::Unsorted(..))
            ));
            assert!(!Book::open(file.path()).unwrap().moves(&Board::start()).unwrap().is_empty());
        }
    }

    #[test]
    fn a_binary_book_that_is_cut_short_is_refused() {
        for (extension, name) in
            [("ybb", ".ybb book, byte"), ("sbk", ".sbk book, byte"), ("bin", "Apery book, byte")]
        {
            let bytes = sample(extension);
            // An Apery book that is cut between entries is only a smaller book.
            for len in (17..bytes.len()).rev().step_by(97).filter(|len| extension != "bin" || len % 16 != 0) {
                let message = refusal(&file_of(&bytes[..len]));
                assert!(message.starts_with(name) && message.contains("the file ends"), "{len}: {message}");
            }
        }
    }

    #[test]
    fn each_fault_has_its_place_and_cause() {
        for (extension, offset, damage, message) in [
            ("ybb", 14, &b"2"[..], "byte 0: it does not start with YANE-BINBOOK-V1"),
            ("ybb", 16, &[0xff; 8], "index of 18446744073709551615 positions"),
            ("ybb", 16, &[0; 8], "it has no positions"),
            ("ybb", 24, &[3], "byte 24: the flags 0x3 are unknown"),
            ("ybb", 76, &[0; 32], "byte 76: the bits do not spell a board"),
            ("ybb", 64, &[0xff; 8], "byte 32: the file ends before"),
            ("ybb", 120, &sample("ybb")[32..64], "byte 120: the positions are not sorted"),
            ("ybb", sample("ybb").len() - 6, &[0xff; 2], "0xffff is not a move"),
            ("bin", 808, &[0; 2], "Apery book, byte 800: 0x0000 is not a move"),
            ("sbk", 5, &[0xff, 0xff, 0xff, 0xff, 0x7f], ".sbk book, byte 4: the field here is damaged"),
        ] {
            let mut bytes = sample(extension);
            bytes[offset..][..damage.len()].copy_from_slice(damage);
            let refusal = refusal(&file_of(&bytes));
            assert!(refusal.contains(message), "{refusal}");
        }
        assert!(refusal(&file_of(b"PK\x03\x04")).contains("not a .db, .ybb, .sbk or Apery book"));
        assert!(matches!(Book::open(&std::env::temp_dir()), Err(BookError::NotAFile)));
        let endless = format!("sfen {}\n{}", Board::start(), "7g7f\n".repeat(5000));
        assert_eq!(refusal(&file_of(endless.as_bytes())), "line 4098: a position has more than 4096 moves");
    }

    #[test]
    fn a_large_file_is_not_read_whole() {
        let grown = |extension| {
            let file = file_of(&sample(extension));
            file.as_file().set_len(LARGEST_IN_MEMORY + 16).unwrap();
            file
        };
        assert!(refusal(&grown("db")).contains("no other position follows within 1 MB"));
        assert!(refusal(&grown("sbk")).contains("convert it to a sorted .db book"));
        assert!(refusal(&grown("bin")).contains("is not a move"));
        let file = grown("ybb");
        let mut book = Book::open(file.path()).unwrap();
        assert!(!book.moves(&Board::start()).unwrap().is_empty());
        file.as_file().set_len(40).unwrap();
        assert!(book.moves(&Board::start()).unwrap_err().to_string().contains("cut short while in use"));
    }

    #[test]
    fn the_marks_of_an_sbk_book_are_obeyed() {
        let played = |marks: [u8; 2]| {
            // One state with no SFEN, and in it 1g1f and 2g2f.
            let state = [
                0x1a, 14, 0x4a, 5, 0x08, 0x97, 0x2c, 0x10, marks[0], 0x4a, 5, 0x08, 0xa7, 0x4c, 0x10,
                marks[1],
            ];
            let moves = Book::open(file_of(&state).path()).unwrap().moves(&Board::start()).unwrap();
            moves.iter().map(|entry| entry.mv.to_string()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!([[0, 2], [2, 1], [0, 3], [4, 4]].map(played), ["1g1f 2g2f", "2g2f", "1g1f", ""]);
    }
}
