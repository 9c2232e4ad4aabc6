//! Pixels as a PNG file.

use super::DrawError;

/// `pixels` are red, green and blue bytes, line by line from the top.
pub fn png_file((width, height): (u32, u32), pixels: &[u8]) -> Result<Vec<u8>, DrawError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Best);
    encoder.set_filter(png::FilterType::NoFilter);
    let mut writer = encoder.write_header().map_err(DrawError::new)?;
    writer
        .write_image_data(pixels)
        .and_then(|()| writer.finish())
        .map_err(DrawError::new)?;
    Ok(file)
}
