using PixelBridge.Output.Colors;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Service.Runtime.Control;

/// <summary>A request for a test pattern.</summary>
/// <param name="Number">The pixel or the position, for the kinds that need one.</param>
internal sealed record TestOrder(PatternKind Kind, Rgbw Color, int Number, TimeSpan Duration);
