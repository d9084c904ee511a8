package scale

type Factor float64
