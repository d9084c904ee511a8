// Package kernel is a small typed expression graph with named values. The generator runs and
// analyses the very graphs that the back ends print, so what is certified of one holds for the other.
//
// The package has three parts, and each depends only on those before it:
//
//   - The graph: graph.go has the types and operations, builder.go and operators.go make nodes, and
//     func.go and loop.go have the scalar and the vector bodies.
//   - The interpreter, in interpreter*.go. Func.Evaluate runs any scalar function on one input. A
//     Program runs an expression on a batch of inputs, and is what a sweep uses.
//   - The analysis, in analysis*.go. It turns a scalar body into an expression that bounds every
//     execution of that body, under any fusing and any rounding direction.
package kernel
