//! Kinds of file that are not read, and must not be mistaken for raw samples.

const UNPACK: &str = "unpack it first";
const CONVERT: &str = "convert it to WAV or FLAC first";

/// Where the signature lies, its bytes, what it marks, and the remedy.
const KINDS: [(usize, &[u8], &str, &str); 9] = [
    (0, b"\x1F\x8B\x08", "a gzip file", UNPACK),
    (0, b"\xFD7zXZ\0", "an xz file", UNPACK),
    (0, b"\x28\xB5\x2F\xFD", "a Zstandard file", UNPACK),
    (0, b"PK\x03\x04", "a zip file", UNPACK),
    (0, b"7z\xBC\xAF\x27\x1C", "a 7-Zip file", UNPACK),
    (4, b"ftyp", "an MP4 or M4A file", CONVERT),
    (0, b"\x1A\x45\xDF\xA3", "a Matroska or WebM file", CONVERT),
    (8, b"AIFF", "an AIFF file", CONVERT),
    (0, b"riff\x2E\x91\xCF\x11", "a Wave64 file", CONVERT),
];

/// Why a file that starts like this cannot be read, if it is of such a kind.
pub fn problem(start: &[u8]) -> Option<String> {
    let (_, _, kind, remedy) = KINDS.iter().find(|(offset, signature, ..)| {
        let rest = start.get(*offset..);
        rest.is_some_and(|rest| rest.starts_with(signature))
    })?;
    Some(format!("this is {kind}: {remedy}"))
}
