//! Chooses the weights to embed: those that `SHOBUTE_WEIGHTS` names, or else the project's own.

use std::{env, fs, path};

fn main() {
    println!("cargo::rerun-if-env-changed=SHOBUTE_WEIGHTS");
    let name = env::var("SHOBUTE_WEIGHTS").unwrap_or_else(|_| "eval/weights.bin".to_owned());
    println!("cargo::rerun-if-changed={name}");
    match path::absolute(&name).and_then(|path| Ok((fs::read(&path)?, path))) {
        Ok((bytes, path)) if bytes.starts_with(b"SHOBUTEW") && bytes.len() >= 20 => {
            let checksum = u32::from_le_bytes([bytes[16], bytes[17], bytes[18], bytes[19]]);
            println!("cargo::rustc-env=EMBEDDED_WEIGHTS_CHECKSUM={checksum:08x}");
            println!("cargo::rustc-env=EMBEDDED_WEIGHTS={}", path.display());
        }
        Ok(_) => println!("cargo::error={name}: it is not a Shobute weights file"),
        Err(cause) => println!("cargo::error={name}: {cause}"),
    }
}
