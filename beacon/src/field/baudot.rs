//! Text in modified Baudot: C/S T.018 Table 3.2, and C/S T.001 Table A3.

use alloc::format;
use alloc::string::String;

const CHARACTERS: &[u8; 39] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 -/";

#[rustfmt::skip]
const CODES: [u8; 39] = [
    0b111000, 0b110011, 0b101110, 0b110010, 0b110000, 0b110110, 0b101011, 0b100101, 0b101100,
    0b111010, 0b111110, 0b101001, 0b100111, 0b100110, 0b100011, 0b101101, 0b111101, 0b101010,
    0b110100, 0b100001, 0b111100, 0b101111, 0b111001, 0b110111, 0b110101, 0b110001,
    0b001101, 0b011101, 0b011001, 0b010000, 0b001010, 0b000001, 0b010101, 0b011100, 0b001100, 0b000011,
    0b100100, 0b011000, 0b010111,
];

/// The characters of binary-coded decimal, in the order of their codes (T.001 A2.3).
const DECIMAL_CHARACTERS: &[u8; 11] = b"0123456789 ";

/// How one character is coded.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Symbol {
    /// Any of the 39, in six bits.
    Any,
    /// A letter or a digit, in six bits.
    Alphanumeric,
    /// A letter, in six bits.
    Letter,
    /// A letter, without the leading one that all letters share.
    ShortLetter,
    /// A digit or a space, in four bits.
    Decimal,
}

impl Symbol {
    fn width(self) -> usize {
        match self {
            Self::Any | Self::Alphanumeric | Self::Letter => 6,
            Self::ShortLetter => 5,
            Self::Decimal => 4,
        }
    }

    /// Each allowed character, with its code.
    fn alphabet(self) -> impl Iterator<Item = (char, u64)> {
        let (characters, codes): (&[u8], &[u8]) = match self {
            Self::Any => (CHARACTERS, &CODES),
            Self::Alphanumeric => (&CHARACTERS[..36], &CODES),
            Self::Letter | Self::ShortLetter => (&CHARACTERS[..26], &CODES),
            Self::Decimal => (DECIMAL_CHARACTERS, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]),
        };
        let code = move |code: u8| u64::from(code) % (1 << self.width());
        characters
            .iter()
            .zip(codes)
            .map(move |(&character, &full)| (character.into(), code(full)))
    }
}

/// A string of fixed length, filled out with spaces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text {
    pub symbols: &'static [Symbol],
    pub right_justified: bool,
    /// What a user may write, to follow "it must be".
    pub allowed: &'static str,
}

impl Text {
    /// Codes text of either case, or gives `None` if it does not fit.
    pub fn encode(&self, text: &str) -> Option<u64> {
        let length = self.symbols.len();
        if text.len() > length {
            return None;
        }
        let filled = if self.right_justified {
            format!("{text:>length$}")
        } else {
            format!("{text:<length$}")
        };
        self.symbols
            .iter()
            .zip(filled.chars())
            .try_fold(0, |value, (symbol, typed)| {
                let (_, code) = symbol
                    .alphabet()
                    .find(|(character, _)| character.eq_ignore_ascii_case(&typed))?;
                Some((value << symbol.width()) + code)
            })
    }

    /// The text without its filling, and with `?` for each code that is no character.
    pub fn decode(&self, value: u64) -> String {
        let mut remaining: usize = self.symbols.iter().map(|symbol| symbol.width()).sum();
        let character = |symbol: &Symbol| {
            remaining -= symbol.width();
            let sent = (value >> remaining) % (1 << symbol.width());
            symbol
                .alphabet()
                .find(|(_, code)| *code == sent)
                .map_or('?', |(character, _)| character)
        };
        self.symbols
            .iter()
            .map(character)
            .collect::<String>()
            .trim()
            .into()
    }
}
