//! The readers of recordings. Checksums are made sound first, or little would get past them.

use std::fs;

use crc::{Algorithm, CRC_8_SMBUS, CRC_16_UMTS, CRC_32_CKSUM, Crc};
use sar406_signal::input::{Input, Overrides};

/// Saves `bytes` under `name`, and reads that to its end.
pub fn read(name: &str, bytes: &[u8]) -> Option<()> {
    fs::write(name, bytes).ok()?;
    let mut input = Input::open(name, &Overrides::default()).ok()?;
    assert!(input.sample_rate_hz() >= 1.0 && input.centre_hz().is_none_or(f64::is_finite));
    let captures = input.captures();
    assert!(captures[0].first_sample == 0 && captures[0].start_s == 0.0);
    assert!(
        captures.is_sorted_by(|a, b| a.first_sample < b.first_sample && a.start_s <= b.start_s)
    );
    while let Some(block) = input.next_block().ok()? {
        assert!(!block.samples.is_empty() && block.samples.iter().all(|sample| sample.is_finite()));
    }
    Some(())
}

pub fn name(bytes: &[u8]) -> Option<()> {
    let name = format!(
        "named{}",
        String::from_utf8_lossy(bytes).replace(['/', '\\'], "_")
    );
    let outcome = read(&name, &[1, 2, 3, 4, 5, 6, 7, 8]);
    let _ = fs::remove_file(name);
    outcome
}

pub fn portapack(bytes: &[u8]) -> Option<()> {
    fs::write("input.TXT", bytes).expect("the folder is writable");
    read("input.C16", &[0; 16])
}

/// Any block of 512 bytes with a space where its checksum ends is taken for a tar header.
pub fn archive(bytes: &[u8]) -> Option<()> {
    let mut bytes = bytes.to_vec();
    for header in bytes
        .chunks_exact_mut(512)
        .filter(|block| block[155] == b' ')
    {
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    }
    read("input.sigmf", &bytes)
}

pub fn ogg(bytes: &[u8]) -> Option<()> {
    static CRC: Crc<u32> = Crc::<u32>::new(&Algorithm {
        xorout: 0,
        ..CRC_32_CKSUM
    });
    let mended = with_each_piece(bytes, b"OggS", |page| {
        page.get_mut(22..26)?.fill(0);
        let crc = CRC.checksum(page);
        page[22..26].copy_from_slice(&crc.to_le_bytes());
        Some(())
    });
    read("input.ogg", &mended)
}

pub fn flac(bytes: &[u8]) -> Option<()> {
    static HEADER: Crc<u8> = Crc::<u8>::new(&CRC_8_SMBUS);
    static FRAME: Crc<u16> = Crc::<u16>::new(&CRC_16_UMTS);
    let mended = with_each_piece(bytes, b"\xFF\xF8", |frame| {
        let (body, crc) = frame.split_last_chunk_mut()?;
        // The header has five bytes, and two more if it spells out the size of the block.
        let length = if body.get(2)? >> 4 == 7 { 7 } else { 5 };
        *body.get_mut(length)? = HEADER.checksum(body.get(..length)?);
        *crc = FRAME.checksum(body).to_be_bytes();
        Some(())
    });
    read("input.flac", &mended)
}

/// A copy in which each stretch from one `marker` to the next has been mended.
fn with_each_piece(bytes: &[u8], marker: &[u8], mend: impl Fn(&mut [u8]) -> Option<()>) -> Vec<u8> {
    let (mut mended, mut end) = (bytes.to_vec(), bytes.len());
    for start in (0..end)
        .rev()
        .filter(|start| bytes[*start..].starts_with(marker))
    {
        mend(&mut mended[start..end]);
        end = start;
    }
    mended
}
