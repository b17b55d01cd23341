//! Standard NNUE nets, the `nn.bin` files that other shogi engines use. `docs/evaluator.md` describes the format.

mod accumulator;
mod affine;
mod architecture;
mod features;
mod file;
mod net;
mod scale;

pub(super) use accumulator::NnueAccumulators;
pub use net::Nnue;
pub use scale::FvScale;

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use fearless_simd::{Level, dispatch};

    use super::architecture::Architecture;
    use super::features::FeatureSet::{self, HalfKp, KingsAndPieces};
    use super::*;
    use crate::shogi::testing::{board, random_boards};

    /// A file whose n-th number is a hash of n, small enough for its layer to be neither always 0 nor always 127.
    fn scrambled(features: FeatureSet, width: usize, hidden: [usize; 2], description: &str) -> Vec<u8> {
        let (architecture, mut count) = (Architecture { features, width, hidden }, 0_u32);
        let mut file =
            [&Nnue::MAGIC[..], &[0; 4], &(description.len() as u32).to_le_bytes(), description.as_bytes()]
                .concat();
        let mut write = |numbers: usize, bytes: usize, bits: u32| {
            for _ in 0..numbers {
                count += 1;
                let mixed = count.wrapping_mul(0x9e37_79b1);
                let number = (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) as i32 >> (32 - bits);
                file.extend_from_slice(&number.to_le_bytes()[..bytes]);
            }
        };
        write(1, 4, 8);
        write(width, 2, 8);
        write(width * features.count(), 2, 6);
        write(1, 4, 8);
        for ((inputs, outputs), bits) in architecture.layers().into_iter().zip([4, 7, 8]) {
            write(outputs, 4, 14);
            write(outputs * Architecture::padded(inputs), 1, bits);
        }
        file
    }

    fn described(features: FeatureSet, width: usize, [first, second]: [usize; 2]) -> Vec<u8> {
        let name = if features == HalfKp { "HalfKP(Friend)" } else { "K+P" };
        let layers =
            format!("Affine[1<-{second}](Affine[{second}<-{first}](Affine[{first}<-{}]))", 2 * width);
        let description = format!("Features={name}[{}->{width}x2],Network={layers}", features.count());
        scrambled(features, width, [first, second], &description)
    }

    fn read(file: &[u8]) -> anyhow::Result<Arc<Nnue>> {
        Nnue::read(file, file.len() as u64, FvScale::USUAL).map(Arc::new)
    }

    /// The expected scores are those that `YaneuraOu` 9.70 gives with the same files.
    #[test]
    fn scores_are_the_standard_ones() {
        let boards = [
            "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1",
            "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1",
            "+L+P5nl/1K+S6/+P+PG2p2p/4p1p2/2+B6/6P2/4+p1s1P/3+r2gk1/7+nL b GS2N4Prbgsl4p 141",
            "2sgkgs2/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1",
        ];
        for (features, expected) in
            [(KingsAndPieces, [1109, 1802, -208, 2538]), (HalfKp, [-2452, -2061, -647, -1270])]
        {
            let mut accumulators = NnueAccumulators::new(read(&described(features, 256, [32, 32])).unwrap());
            let scores = boards
                .map(|sfen| dispatch!(Level::new(), simd => accumulators.score(simd, &board(sfen))).points());
            assert_eq!(scores, expected, "{features:?}");
        }
    }

    #[test]
    fn every_kernels_updates_give_a_fresh_portable_score() {
        let shapes =
            [(KingsAndPieces, 200, [40, 130]), (KingsAndPieces, 256, [8, 64]), (HalfKp, 24, [16, 32])];
        for (features, width, hidden) in shapes {
            let net = read(&described(features, width, hidden)).unwrap();
            let boards: Vec<_> = random_boards(3, 3).collect();
            // Boards that are far apart, so that little is carried from one to the next.
            let mut fresh = NnueAccumulators::new(Arc::clone(&net));
            let mut expected = vec![0; boards.len()];
            for index in (0..17).flat_map(|first| (first..boards.len()).step_by(17)) {
                expected[index] =
                    dispatch!(Level::baseline(), simd => fresh.score(simd, &boards[index])).points();
            }
            assert!(expected.windows(2).filter(|pair| pair[0] != pair[1]).count() > boards.len() / 2);
            for (name, level) in crate::platform::kernels() {
                let mut accumulators = NnueAccumulators::new(Arc::clone(&net));
                for (index, (board, &expected)) in boards.iter().zip(&expected).enumerate() {
                    if index % 3 == 2 {
                        accumulators.stack.pop();
                    } else {
                        accumulators.stack.push();
                    }
                    assert_eq!(
                        dispatch!(level, simd => accumulators.score(simd, board)).points(),
                        expected,
                        "{name} {board}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_size_overrules_a_stale_description() {
        let stale = "Features=K+P[1710->256x2],Network=Affine[1<-32](Affine[32<-32](Affine[32<-512]))";
        let scores = [scrambled(KingsAndPieces, 96, [8, 64], stale), described(KingsAndPieces, 96, [8, 64])]
            .map(|file| {
                let mut accumulators = NnueAccumulators::new(read(&file).unwrap());
                let score = |board| dispatch!(Level::new(), simd => accumulators.score(simd, &board));
                random_boards(5, 1).map(score).collect::<Vec<_>>()
            });
        assert_eq!(scores[0], scores[1]);
    }

    #[test]
    fn a_damaged_or_foreign_net_is_named() {
        let whole = described(KingsAndPieces, 32, [32, 32]);
        let foreign = |description| scrambled(KingsAndPieces, 8, [8, 8], description);
        for (file, cause) in [
            (whole[..whole.len() - 7].to_vec(), "the K+P 32x2-32-32 net is cut short, by 7 bytes"),
            ([&whole[..], b"\r\n"].concat(), "2 bytes more than K+P 32x2-32-32"),
            (whole[..10].to_vec(), "in its header"),
            (whole[..40].to_vec(), "in its header"),
            (foreign("Features=HalfKPE9(Friend)[1128492->256x2]"), "'Features=HalfKPE9"),
            (foreign("ModelType=SFNNWithoutPsqt;Features=HalfKP(Friend)[125388->1536x2]"), "SFNN"),
            (
                foreign("Features=HalfKP(Friend)[125388->99999999x2],[1<-32][32<-32][32<-2]"),
                "up to 4096 wide",
            ),
        ] {
            let message = read(&file).err().unwrap().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
