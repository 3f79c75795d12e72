// The sums over the periods for estimators/garch.ts. Derivatives by ω and by α go side by side, in one vector.
import { Doubles } from "./arrays";

/**
 * With the variance h = ω + α·e + β·h of the period before, and f = Σ log h + e/h, `out` gets in this order Σ e/h, f's
 * derivatives by ω, α, ωω, αα, ωβ, αβ, β, ββ and ωα, and then the products of h over each sixteen periods.
 */
export function garchSums(out: Doubles, squares: Doubles, periods: i32, omega: f64, alpha: f64, beta: f64): void {
  const decay = f64x2.splat(beta);
  const zero = f64x2.splat(0);
  // h and its derivatives, by ω and α (x) and by β (b); and those of f.
  // prettier-ignore
  let h: f64 = 1, hx = zero, hxb = zero, hb: f64 = 0, hbb: f64 = 0, previous: f64 = 1;
  // prettier-ignore
  let ratios: f64 = 0, fx = zero, fxx = zero, fxb = zero, fb: f64 = 0, fbb: f64 = 0, fwa: f64 = 0;
  for (let t = 0, block = 10; t < periods; block++) {
    let product: f64 = 1;
    for (const end = min(t + 16, periods); t < end; t++) {
      hxb = f64x2.add(hx, f64x2.mul(decay, hxb));
      hbb = 2 * hb + beta * hbb;
      hx = f64x2.add(f64x2(1, previous), f64x2.mul(decay, hx));
      hb = h + beta * hb;
      h = omega + alpha * previous + beta * h;
      previous = squares[t];
      const inverse = 1 / h;
      const ratio = previous * inverse;
      const slope = (1 - ratio) * inverse;
      const bend = (2 * ratio - 1) * inverse * inverse;
      const bent = f64x2.mul(f64x2.splat(bend), hx);
      product *= h;
      ratios += ratio;
      fx = f64x2.add(fx, f64x2.mul(f64x2.splat(slope), hx));
      fxx = f64x2.add(fxx, f64x2.mul(bent, hx));
      fxb = f64x2.add(fxb, f64x2.add(f64x2.mul(bent, f64x2.splat(hb)), f64x2.mul(f64x2.splat(slope), hxb)));
      fb += slope * hb;
      fbb += bend * hb * hb + slope * hbb;
      fwa += f64x2.extract_lane(bent, 0) * f64x2.extract_lane(hx, 1);
    }
    out[block] = product;
  }
  out[0] = ratios;
  out.setPair(1, fx);
  out.setPair(3, fxx);
  out.setPair(5, fxb);
  out[7] = fb;
  out[8] = fbb;
  out[9] = fwa;
}
