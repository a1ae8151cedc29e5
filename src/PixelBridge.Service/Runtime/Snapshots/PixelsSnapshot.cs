using PixelBridge.Output.Planning;

namespace PixelBridge.Service.Runtime.Snapshots;

/// <summary>Only what the LEDs show, for a live view that asks many times a second.</summary>
/// <param name="Revision">How many plans have been applied.</param>
/// <param name="Outputs">They are in the config's order.</param>
internal sealed record PixelsSnapshot(int Revision, IReadOnlyList<OutputPixels> Outputs);

/// <param name="Pixels">The colour bytes in wire order.</param>
internal sealed record OutputPixels(OutputPlan Plan, ReadOnlyMemory<byte> Pixels);
