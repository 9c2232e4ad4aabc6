//! First-generation bursts in a receiver's audio.
