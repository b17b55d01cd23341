//! Standard NNUE nets, as a GUI and the command line load them.

use serde_json::Value;

use crate::client::{Client, field};
use crate::commands::{assert_refused, folder_with, printed, shobute};

/// Without its handicap, and with two pawns in hand.
const GIVER: &str = "sfen 2sgkgs2/9/2ppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w 2p 1";

/// A K+P net of one unit a layer, whose output is 480, and 240 more for each pawn in the mover's hand.
fn pawn_counter() -> Vec<u8> {
    let description = "Features=K+P[1710->1x2],Network=Affine[1<-1](Affine[1<-1](Affine[1<-2]))";
    let mut file = [0x7af3_2f16, 0, description.len() as u32].map(u32::to_le_bytes).concat();
    file.extend(description.bytes().chain([0; 4]).chain(10_i16.to_le_bytes()));
    file.extend((0..1710).flat_map(|feature| (5 * i16::from((1..=18).contains(&feature))).to_le_bytes()));
    file.extend([0; 4]);
    for weight in [64, 64, 48] {
        file.extend([0, 0, 0, 0, weight].into_iter().chain([0; 31]));
    }
    file
}

fn static_score(client: &mut Client) -> String {
    let lines = client.send(&format!("position {GIVER}")).send("eval").until("info string eval");
    field(&lines[lines.len() - 1], "eval").to_owned()
}

#[test]
fn a_folder_alone_finds_its_net_and_the_option_overrules_the_scale_beside_it() {
    let folder = folder_with(&[
        ("plain/nn.bin", pawn_counter()),
        ("水匠 5/nn.bin", pawn_counter()),
        ("水匠 5/eval_options.txt", b"FV_SCALE 24\r\n".to_vec()),
    ]);
    let mut client = Client::ready();
    for (name, scale, score) in [("plain", "16", "60"), ("水匠 5", "16", "40"), ("水匠 5", "20", "48")] {
        client.set("EvalDir", folder.path().join(name).to_str().unwrap()).set("FV_SCALE", scale);
        assert_eq!(client.sync(), [""; 0]);
        assert_eq!(static_score(&mut client), score, "{name} {scale}");
    }
}

#[test]
fn a_bad_net_is_named_and_the_embedded_weights_play() {
    let net = pawn_counter();
    let folder = folder_with(&[
        ("short/nn.bin", &net[..net.len() - 1]),
        ("scale/nn.bin", &net[..]),
        ("scale/eval_options.txt", b"FV_SCALE 0"),
    ]);
    let mut client = Client::ready();
    let embedded = static_score(&mut client);
    for (name, cause) in
        [("short", "K+P 1x2-1-1 net is cut short"), ("scale", "eval_options.txt"), ("absent", "nn.bin")]
    {
        let lines = client.set("EvalDir", folder.path().join(name).to_str().unwrap()).sync();
        assert!(lines.len() == 1 && lines[0].contains(cause), "{lines:?}");
        assert_eq!(static_score(&mut client), embedded);
        assert_refused(
            &mut shobute(folder.path(), &format!("difficulty --sfen startpos --eval-file {name}/nn.bin")),
            cause,
        );
    }
}

#[test]
fn difficulty_and_reviews_go_by_a_net_but_keep_the_embedded_stability_and_ratings() {
    let game = b"position startpos moves 7g7f 3c3d 2g2f 8c8d 2f2e 8d8e".to_vec();
    let folder = folder_with(&[("nn.bin", pawn_counter()), ("game.usi", game)]);
    let both = |command: &str| -> [Value; 2] {
        ["", " --eval-file nn.bin --fv-scale 1"].map(|flags| {
            serde_json::from_str(&printed(&mut shobute(folder.path(), &format!("{command} --json{flags}"))))
                .unwrap()
        })
    };
    let [own, net] = both("difficulty --sfen startpos --depth 2 --rating 1500");
    assert_eq!((&net["score"], &net["stability"]), (&(-480).into(), &own["stability"]));
    let [own, net] = both("analyze game.usi --nodes 300");
    assert!(
        net["plies"][5]["score"] != own["plies"][5]["score"] && net["black_level"] == own["black_level"],
        "{net}"
    );
    assert!(own["black_rating"].is_object() && net["black_rating"] == own["black_rating"], "{net}");
}
