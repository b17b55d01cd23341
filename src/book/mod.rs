//! Opening books (定跡) in four formats. A large one is binary searched on the disk.

mod apery;
mod db;
mod db_line;
mod entry;
mod error;
mod format;
mod index;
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
use entry::{Listing, MovesByPosition};
pub use error::BookError;
pub use format::BookFormat;
use index::{BookIndex, Entries};
use sorted_db::SortedDb;
pub use storage::Storage;
use storage::{ALWAYS_IN_MEMORY, BookBytes, LARGEST_IN_MEMORY, read_whole};
use ybb::YbbBook;

use crate::shogi::Board;

pub struct Book {
    contents: Contents,
    is_checked: bool,
    bad_line: Option<BookError>,
    has_told_of_bad_line: bool,
}

enum Contents {
    Table(MovesByPosition),
    SortedDb(SortedDb, BookIndex),
    Ybb(YbbBook, BookIndex),
    Apery(AperyBook, BookIndex),
}

fn indexed<B: Entries>(mut book: B, contents: fn(B, BookIndex) -> Contents) -> Result<Contents, BookError> {
    let index = BookIndex::new(&mut book)?;
    Ok(contents(book, index))
}

impl Book {
    fn new(contents: Contents, bad_line: Option<BookError>) -> Self {
        Self { contents, is_checked: false, bad_line, has_told_of_bad_line: false }
    }

    pub fn embedded() -> Self {
        let bytes = &include_bytes!("../../eval/book.db")[..];
        let (positions, bad_line) = db::read(bytes).expect("the embedded book is valid");
        Self { is_checked: db::is_checked(bytes), ..Self::new(Contents::Table(positions), bad_line) }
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
            Err(BookError::Utf16) if metadata.len() <= LARGEST_IN_MEMORY => {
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
            BookFormat::Db if is_whole => {
                let (positions, bad_line) = db::read(file.take(LARGEST_IN_MEMORY))?;
                return Ok(Self::new(Contents::Table(positions), bad_line));
            }
            BookFormat::Db => indexed(SortedDb::new(file)?, Contents::SortedDb)?,
            BookFormat::Ybb => indexed(YbbBook::new(BookBytes::new(file, storage)?)?, Contents::Ybb)?,
            BookFormat::Sbk => Contents::Table(sbk::read(&read_whole(file)?)?),
            BookFormat::Apery => indexed(AperyBook::new(BookBytes::new(file, storage)?)?, Contents::Apery)?,
        };
        Ok(Self::new(contents, None))
    }

    /// The first bad line that has been passed over. It is given only once.
    pub fn take_bad_line(&mut self) -> Option<BookError> {
        self.bad_line.take().filter(|_| !std::mem::replace(&mut self.has_told_of_bad_line, true))
    }

    /// Whether `shobute book` built it, and so found each move to be nearly as good as the best.
    pub fn is_checked(&self) -> bool {
        self.is_checked
    }

    fn listed(&mut self, board: &Board) -> Result<Vec<BookMove>, BookError> {
        match &mut self.contents {
            Contents::Table(positions) => {
                Ok(positions.get(&board.key()).map(Listing::moves).unwrap_or_default())
            }
            Contents::SortedDb(book, index) => book.moves(index, board, &mut self.bad_line),
            Contents::Ybb(book, index) => book.moves(index, board),
            Contents::Apery(book, index) => book.moves(index, board),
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
    use crate::shogi::huffman;
    use crate::shogi::testing::{mv, random_boards};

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
        let (file, expected) = (file_of(bytes), db::read(&sample("db")[..]).unwrap().0);
        let forced = STORAGES.map(|storage| Book::open_as(file.path(), format, storage));
        for mut book in forced.into_iter().chain([Book::open(file.path())]).map(Result::unwrap) {
            for board in sample_boards() {
                let moves: Vec<_> = expected[&board.key()].moves().into_iter().map(keep).collect();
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
            let file = file_of(&format!("\u{feff}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>());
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
    fn entries_are_found_in_any_order() {
        fn disordered<T: Clone>(sorted: &[T]) -> [Vec<T>; 5] {
            let (count, mut books) = (sorted.len(), [(); 5].map(|()| sorted.to_vec()));
            books[0][7..].rotate_left(1);
            books[1][..count - 7].rotate_right(1);
            books[2].swap(count / 3 + 1, count / 3 + 2);
            books[3].rotate_left(count / 2);
            books[4].reverse();
            books
        }
        let text = String::from_utf8(sample("db")).unwrap();
        let positions: Vec<_> =
            text.split("sfen ").skip(1).map(|position| format!("sfen {position}")).collect();
        for positions in disordered(&positions) {
            assert_is_sample(positions.concat().as_bytes(), BookFormat::Db, |entry| entry);
        }
        let bin = sample("bin");
        let positions: Vec<_> =
            bin.as_chunks::<16>().0.chunk_by(|one, other| one[..8] == other[..8]).collect();
        for positions in disordered(&positions) {
            let bytes = positions.concat().concat();
            assert_is_sample(&bytes, BookFormat::Apery, |entry| BookMove { depth: None, ..entry });
        }
        let ybb = sample("ybb");
        let (index, moves) = ybb[32..].split_at(44 * sample_boards().len());
        for index in disordered(index.as_chunks::<44>().0) {
            let bytes = [&ybb[..32], index.as_flattened(), moves].concat();
            assert_is_sample(&bytes, BookFormat::Ybb, |entry| BookMove { count: 1, ..entry });
        }
    }

    /// The start's moves with their scores, and any bad line's cause, which both storages must agree on.
    fn start_of(bytes: &[u8], format: BookFormat) -> String {
        let file = file_of(bytes);
        let [whole, on_disk] = STORAGES.map(|storage| {
            let mut book = Book::open_as(file.path(), format, storage).unwrap();
            let describe =
                |entry: &BookMove| format!("{} {}", entry.mv, entry.score.unwrap_or_default().points());
            let mut words: Vec<_> = book.moves(&Board::start()).unwrap().iter().map(describe).collect();
            words.extend(
                book.take_bad_line().map(|fault| fault.to_string().split_once(": ").unwrap().1.to_owned()),
            );
            words.join(", ")
        });
        assert_eq!(whole, on_disk);
        whole
    }

    /// `@` stands for the start's board and turn.
    fn start_of_db(text: &str) -> String {
        let text = text.replace('@', Board::start().to_string().trim_end_matches(" - 1"));
        start_of(text.as_bytes(), BookFormat::Db)
    }

    /// A `.ybb` book that lists the start under each move number, with one move and its score.
    fn ybb_of(listed: &[(u16, &str, i16)]) -> Vec<u8> {
        let (mut bytes, mut moves) = (sample("ybb")[..16].to_vec(), Vec::new());
        bytes.extend([listed.len() as u64, 0].map(u64::to_le_bytes).as_flattened());
        for &(number, usi, score) in listed {
            bytes.extend(huffman::pack(&Board::start()).unwrap());
            bytes.extend((moves.len() as u64).to_le_bytes());
            bytes.extend([number, 1].map(u16::to_le_bytes).as_flattened());
            moves.extend([mv(usi).bits(), score as u16].map(u16::to_le_bytes).concat());
        }
        [bytes, moves].concat()
    }

    /// An Apery book that lists one move of the start with each score.
    fn apery_of(scores: &[i32]) -> Vec<u8> {
        let entry = &include_bytes!("../../tests/books/book-one-move.bin")[..12];
        scores.iter().flat_map(|score| [entry, &score.to_le_bytes()].concat()).collect()
    }

    #[test]
    fn a_position_listed_twice_has_the_last_word_of_its_lowest_move_number() {
        for (text, expected) in [
            ("sfen @ - 1\n7g7f none 0\nsfen @ - 5\n1g1f none 200", "7g7f 0"),
            ("sfen @ - 13\n1g1f none 200\nsfen @ - 5\n7g7f none 0", "7g7f 0"),
            ("sfen @ - 1\nsfen @ - 5\n1g1f none 200", "1g1f 200"),
            (
                "sfen @ - 1\n7g7f none 9\n2g2f none 8\nsfen k8/9/9/9/9/9/9/9/8K b - 1\nsfen @ -\n7g7f none -7",
                "2g2f 8, 7g7f -7",
            ),
        ] {
            assert_eq!(start_of_db(text), expected, "{text}");
        }
        let ybb = ybb_of(&[(5, "1g1f", 200), (1, "7g7f", 9), (1, "2g2f", 8), (1, "7g7f", -7)]);
        assert_eq!(start_of(&ybb, BookFormat::Ybb), "2g2f 8, 7g7f -7");
        assert_eq!(start_of(&apery_of(&[9, -7]), BookFormat::Apery), "9i9h -7");
    }

    #[test]
    fn binary_books_hold_mates_too() {
        let mate = Score::mate_in(3).points();
        assert_eq!(start_of(&ybb_of(&[(1, "7g7f", 31_997)]), BookFormat::Ybb), format!("7g7f {mate}"));
        assert_eq!(start_of(&apery_of(&[32_597]), BookFormat::Apery), format!("9i9h {mate}"));
    }

    #[test]
    fn a_stray_line_costs_only_itself() {
        for (text, expected) in [
            ("My book\nsfen @ - 1\n端歩の定跡\n9g9f none 10\n-----\n1g1f は悪手", "9g9f 10"),
            (
                "sfen @ - 1\n7g7x none 5\n9g9f none 10",
                "9g9f 10, '7g7x' is not a move such as 7g7f, 8h2b+ or P*5e",
            ),
            ("sfen k8/9/9/9/9/9/9/9/8K b - 1\n1i1h\n position  SFEN  @ - 1\n9g9f none 10", "9g9f 10"),
            ("sfen k8/9/9/9/9/9/9/9/8K b - 1\n1i1h\n\x1a@ - 1\n9g9f none 10", "9g9f 10"),
            (
                "sfen @ - 1\n9g9f none 10\nsfne @ - 1\n1g1f",
                "9g9f 10, malformed SFEN: the board has 1 ranks, not 9",
            ),
        ] {
            assert_eq!(start_of_db(text), expected, "{text}");
        }
    }

    #[test]
    fn hands_may_be_written_in_any_order() {
        let board: Board = "k8/9/9/9/9/9/9/9/8K b RPg 1".parse().unwrap();
        let file = file_of(b"sfen k8/9/9/9/9/9/9/9/8K b P 1\nP*5e\nsfen k8/9/9/9/9/9/9/9/8K b gPR 1\nR*5e\n");
        let mut book = Book::open_as(file.path(), BookFormat::Db, Storage::Disk).unwrap();
        assert_eq!(book.moves(&board).unwrap(), [BookMove::bare(mv("R*5e"))]);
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
        assert!(refusal(&file_of(&sample("ybb").repeat(2))).contains("cannot be appended to"));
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
        let fault = sample_boards().iter().find_map(|board| book.moves(board).err()).unwrap();
        assert!(fault.to_string().contains("cut short while in use"));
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

    #[test]
    fn a_move_added_to_an_sbk_book_by_hand_counts_once() {
        // 1g1f with a weight of 5, and 2g2f with none.
        let state = [0x1a, 12, 0x4a, 5, 0x08, 0x97, 0x2c, 0x18, 5, 0x4a, 3, 0x08, 0xa7, 0x4c];
        let moves = Book::open(file_of(&state).path()).unwrap().moves(&Board::start()).unwrap();
        assert_eq!(moves.iter().map(|entry| entry.count).collect::<Vec<_>>(), [5, 1]);
    }
}
