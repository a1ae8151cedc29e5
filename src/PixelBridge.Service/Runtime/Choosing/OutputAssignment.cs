using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>A chooser, with the output that one plan gives it.</summary>
internal sealed record OutputAssignment(OutputChooser Chooser, OutputEngine Engine, ShowPatch ShowPatch);
