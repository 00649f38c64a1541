//! Densities that are not per inch: per metre, as PNG and BMP files state them, or without any unit.

use crate::page::Resolution;

const METRES_PER_INCH: f64 = 0.0254;

/// Gives whole dots per inch where a writer may have rounded or cut them to these values.
pub(crate) fn from_pixels_per_metre(x: u32, y: u32) -> Option<Resolution> {
    let [x_dpi, y_dpi] = [x, y].map(|per_metre| {
        let dpi = f64::from(per_metre) * METRES_PER_INCH;
        if (dpi - dpi.round()).abs() < METRES_PER_INCH { dpi.round() } else { dpi }
    });
    Resolution::new(x_dpi, y_dpi)
}

pub(crate) fn to_pixels_per_metre(resolution: Resolution) -> [u32; 2] {
    [resolution.x_dpi(), resolution.y_dpi()].map(|dpi| (dpi / METRES_PER_INCH).round() as u32)
}

/// A pixel's height over its width, from densities without a unit. Equal ones are what writers put for "unknown".
pub(crate) fn pixel_aspect(x: f64, y: f64) -> Option<f64> {
    /// Beyond this the numbers are junk.
    const MOST: f64 = 16.0;
    Some(x / y).filter(|&aspect| aspect != 1.0 && (1.0 / MOST..=MOST).contains(&aspect))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_dpi_come_back_exactly() {
        for dpi in 1..=2400 {
            let resolution = Resolution::new(dpi.into(), 196.0);
            let [x, y] = to_pixels_per_metre(resolution.unwrap());
            assert_eq!(from_pixels_per_metre(x, y), resolution);
        }
    }

    #[test]
    fn metric_values_stay_metric_and_zero_is_unknown() {
        let standard = from_pixels_per_metre(8037, 3850).unwrap();
        assert!((standard.x_dpi() - 204.14).abs() < 0.001 && (standard.y_dpi() - 97.79).abs() < 0.001);
        assert_eq!(from_pixels_per_metre(0, 0), None);
    }
}
