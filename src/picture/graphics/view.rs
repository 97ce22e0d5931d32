//! From the world to device space: transformation, projection and clipping.

use super::Outcome;
use crate::picture::scene::Point;

pub type Vector = [f64; 3];

/// What the viewing variables say.
pub struct Viewing {
    /// A row of X, Y, Z and 1 is multiplied by it.
    pub world: [[f64; 4]; 4],
    pub reference: Vector,
    /// The way that the viewer looks.
    pub normal: Vector,
    pub up: Vector,
    pub distance: f64,
    /// From the reference point: the eye, or the direction of a parallel projection.
    pub projection: Vector,
    pub is_perspective: bool,
    pub is_left_handed: bool,
    /// Left, right, bottom and top.
    pub window: [f64; 4],
    pub viewport: [f64; 4],
    pub clips_window: bool,
    /// The distances of the front and back planes, where they clip.
    pub depths: [Option<f64>; 2],
}

/// A position whose X and Y in device space are the first two divided by the third. The last is its
/// depth. Each varies linearly along a line in the world, so that is where clipping is done.
type Projected = [f64; 4];

/// The inside of a plane: the factors of a [`Projected`] and a constant, whose sum is not negative.
type Bound = ([f64; 4], f64);

#[derive(Clone)]
pub struct View {
    /// The factors of X, Y, Z and 1 in each part of a [`Projected`].
    rows: [[f64; 4]; 4],
    bounds: Vec<Bound>,
    /// Without clipping, what is beyond the device is still left out.
    device: [Bound; 4],
    viewport: [f64; 4],
    /// The depth of the view plane.
    distance: f64,
}

pub fn dot<const N: usize>(one: [f64; N], other: [f64; N]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

pub fn cross(one: Vector, other: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(first, second)| one[first] * other[second] - one[second] * other[first])
}

fn combine<const N: usize>(one: [f64; N], factor: f64, other: [f64; N], other_factor: f64) -> [f64; N] {
    std::array::from_fn(|at| one[at] * factor + other[at] * other_factor)
}

fn unit(vector: Vector) -> Option<Vector> {
    let length = vector[0].hypot(vector[1]).hypot(vector[2]);
    (length > 0.0).then(|| vector.map(|part| part / length))
}

/// The directions across and up a plane that is seen along its normal, and that normal. All have length 1.
pub fn axes(normal: Vector, up: Vector, is_left_handed: bool) -> Option<[Vector; 3]> {
    let normal = unit(normal)?;
    let across =
        Some(cross(normal, unit(up)?)).filter(|&across| dot(across, across) > 1e-20).and_then(unit)?;
    Some([across.map(|part| if is_left_handed { -part } else { part }), cross(across, normal), normal])
}

/// Whether the points lie in one plane, to within a millionth of their extent.
pub fn is_flat(points: &[Vector]) -> bool {
    let offsets = || points.iter().map(|&point| combine(point, 1.0, points[0], -1.0));
    let longest = |vectors: &mut dyn Iterator<Item = Vector>| {
        vectors.max_by(|&one, &other| dot(one, one).total_cmp(&dot(other, other))).unwrap_or_default()
    };
    let side = longest(&mut offsets());
    let normal = unit(longest(&mut offsets().map(|offset| cross(side, offset))));
    let extent = dot(side, side).sqrt();
    normal.is_none_or(|normal| {
        offsets().all(|offset| dot(offset, normal).abs() <= 1e-6 * extent)
            || offsets().all(|offset| dot(cross(side, offset), normal).abs() <= 1e-6 * extent * extent)
    })
}

/// The part of a polygon where `height` is not negative.
pub fn clip_polygon<const N: usize>(points: &[[f64; N]], height: impl Fn([f64; N]) -> f64) -> Vec<[f64; N]> {
    let mut kept = Vec::new();
    for (&from, &to) in points.iter().zip(points.iter().cycle().skip(1)) {
        let (start, end) = (height(from), height(to));
        kept.extend((start >= 0.0).then_some(from));
        if (start >= 0.0) != (end >= 0.0) {
            kept.push(combine(from, end / (end - start), to, start / (start - end)));
        }
    }
    kept
}

fn height((factors, constant): &Bound, point: Projected) -> f64 {
    dot(*factors, point) + constant
}

fn sides([left, right, bottom, top]: [f64; 4]) -> [Bound; 4] {
    // A line along the very edge is inside, however it is rounded.
    const SLACK: f64 = 1e-9;
    [
        [1.0, 0.0, SLACK - left, 0.0],
        [-1.0, 0.0, SLACK + right, 0.0],
        [0.0, 1.0, SLACK - bottom, 0.0],
        [0.0, -1.0, SLACK + top, 0.0],
    ]
    .map(|factors| (factors, 0.0))
}

fn flatten([x, y, divisor, _]: Projected) -> Point {
    [x, y].map(|part| (part / divisor).clamp(0.0, 1.0) as f32)
}

impl View {
    pub fn new(viewing: &Viewing, space: [f64; 2]) -> Outcome<View> {
        const ONE: [f64; 4] = [0.0, 0.0, 0.0, 1.0];
        let &Viewing { world, reference, distance, window, viewport, .. } = viewing;
        let axes = axes(viewing.normal, viewing.up, viewing.is_left_handed)
            .ok_or("⎕GRUP is parallel to ⎕GRVPLNORM, so the view has no up")?;
        // How far a point is along each axis from the reference point.
        let [across, up, depth] = axes.map(|axis| {
            combine(world.map(|[x, y, z, _]| dot([x, y, z], axis)), 1.0, ONE, -dot(reference, axis))
        });
        let [eye_x, eye_y, eye_depth] = axes.map(|axis| dot(axis, viewing.projection));
        let (x, y, divisor) = match viewing.is_perspective {
            true if eye_depth >= distance => {
                return Err("the eye in ⎕GRPROJECTION is not in front of the view plane".into());
            }
            true => {
                let divisor = combine(depth, 1.0, ONE, -eye_depth).map(|part| part / (distance - eye_depth));
                let towards = |row, eye: f64| combine(combine(row, 1.0, ONE, -eye), 1.0, divisor, eye);
                (towards(across, eye_x), towards(up, eye_y), divisor)
            }
            false if eye_depth.abs() <= 1e-12 * eye_x.hypot(eye_y) => {
                return Err("the direction in ⎕GRPROJECTION lies in the view plane".into());
            }
            false => {
                let beyond = combine(depth, 1.0, ONE, -distance);
                let slid = |row, slope: f64| combine(row, 1.0, beyond, -slope / eye_depth);
                (slid(across, eye_x), slid(up, eye_y), ONE)
            }
        };
        let fitted = |row, at: usize| {
            let scale = (viewport[at + 1] - viewport[at]) / (window[at + 1] - window[at]);
            combine(row, scale, divisor, viewport[at] - window[at] * scale)
        };
        let rows = [fitted(x, 0), fitted(y, 2), divisor, depth];
        if !rows.as_flattened().iter().all(|factor| factor.is_finite()) {
            return Err(
                "the window has no width or no height, or the view is beyond the range of numbers".into()
            );
        }
        // Nothing at or behind the eye can be seen.
        let mut bounds = vec![([0.0, 0.0, 1.0, 0.0], -1e-9)];
        bounds.extend(sides(viewport).into_iter().filter(|_| viewing.clips_window));
        bounds.extend(viewing.depths[0].map(|front| ([0.0, 0.0, 0.0, 1.0], -front)));
        bounds.extend(viewing.depths[1].map(|back| ([0.0, 0.0, 0.0, -1.0], back)));
        Ok(View { rows, bounds, device: sides([0.0, space[0], 0.0, space[1]]), viewport, distance })
    }

    fn project(&self, [x, y, z]: Vector) -> Outcome<Projected> {
        let projected = self.rows.map(|row| dot(row, [x, y, z, 1.0]));
        let is_usable = projected.iter().all(|part| part.abs() < 1e300);
        is_usable.then_some(projected).ok_or_else(|| "a position is too far from the window".into())
    }

    fn all_bounds(&self) -> impl Iterator<Item = &Bound> {
        self.bounds.iter().chain(&self.device)
    }

    /// In device space, with the depth beyond the view plane. `None` if it is clipped.
    pub fn to_device(&self, point: Vector) -> Outcome<Option<Vector>> {
        let projected @ [x, y, divisor, depth] = self.project(point)?;
        let is_seen = self.bounds.iter().all(|bound| height(bound, projected) >= 0.0);
        Ok(is_seen.then(|| [x / divisor, y / divisor, depth - self.distance]))
    }

    pub fn to_world(&self, [x, y, beyond]: Vector) -> Outcome<Vector> {
        if sides(self.viewport).iter().any(|side| height(side, [x, y, 1.0, 0.0]) < 0.0) {
            return Err(format!("{x} {y} is outside the viewport"));
        }
        // Three planes meet at the point.
        let [across, up, divisor, mut depth] = self.rows;
        depth[3] -= beyond + self.distance;
        let planes = [combine(across, 1.0, divisor, -x), combine(up, 1.0, divisor, -y), depth];
        let normals = planes.map(|[x, y, z, _]| [x, y, z]);
        let term = |at: usize| cross(normals[(at + 1) % 3], normals[(at + 2) % 3]);
        let volume = dot(normals[0], term(0));
        let point =
            [0, 1, 2].map(|axis| (0..3).map(|at| -planes[at][3] * term(at)[axis]).sum::<f64>() / volume);
        let is_found = point.iter().all(|part| part.is_finite());
        is_found.then_some(point).ok_or_else(|| "the world's transformation cannot be inverted".into())
    }

    /// Where it is drawn, if it is seen.
    pub fn point(&self, point: Vector) -> Outcome<Option<Point>> {
        let projected = self.project(point)?;
        Ok(self.all_bounds().all(|bound| height(bound, projected) >= 0.0).then(|| flatten(projected)))
    }

    /// How far in device space a step from a point goes, to the first order.
    pub fn direction(&self, from: Vector, [x, y, z]: Vector) -> Outcome<Point> {
        let (at, rate) = (self.project(from)?, self.rows.map(|row| dot(row, [x, y, z, 0.0])));
        let part = |axis: usize| (rate[axis] - at[axis] / at[2] * rate[2]) / at[2];
        Ok([0, 1].map(|axis| {
            Some(part(axis)).filter(|part| !part.is_nan()).map_or(0.0, |part| part.clamp(-2.0, 2.0) as f32)
        }))
    }

    /// The runs of a line that are seen.
    pub fn line(&self, points: &[Vector]) -> Outcome<Vec<Vec<Point>>> {
        let (mut runs, mut is_joined) = (Vec::<Vec<Point>>::new(), false);
        for pair in points.windows(2) {
            let (from, to, mut start, mut end) = (self.project(pair[0])?, self.project(pair[1])?, 0f64, 1f64);
            for bound in self.all_bounds() {
                match (height(bound, from), height(bound, to)) {
                    (0.0.., 0.0..) => {}
                    (0.0.., after) => end = end.min(height(bound, from) / (height(bound, from) - after)),
                    (before, 0.0..) => start = start.max(before / (before - height(bound, to))),
                    _ => end = -1.0,
                }
            }
            let at = |share: f64| flatten(combine(from, 1.0 - share, to, share));
            match runs.last_mut() {
                _ if start > end => {}
                Some(run) if is_joined && start == 0.0 => run.push(at(end)),
                _ => runs.push(vec![at(start), at(end)]),
            }
            is_joined = start <= end && end == 1.0;
        }
        Ok(runs)
    }

    /// The part of a polygon that is seen.
    pub fn polygon(&self, points: &[Vector]) -> Outcome<Vec<Point>> {
        let whole: Vec<Projected> =
            points.iter().map(|&point| self.project(point)).collect::<Outcome<_>>()?;
        let seen =
            self.all_bounds().fold(whole, |points, bound| clip_polygon(&points, |at| height(bound, at)));
        Ok(seen.into_iter().map(flatten).collect())
    }

    /// Where a vertex is, though that may be outside the device.
    pub fn unclipped(&self, point: Vector) -> Outcome<Point> {
        let [x, y, divisor, _] = self.project(point)?;
        Ok([x, y].map(|part| (part / divisor.max(1e-9)).clamp(-1e3, 1e3) as f32))
    }
}
