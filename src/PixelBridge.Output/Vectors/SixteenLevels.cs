using System.Runtime.Intrinsics;

namespace PixelBridge.Output.Vectors;

/// <summary>
/// Sixteen levels, which is as many as become one vector of bytes. Loops take levels in blocks of this size, because the loop's own
/// counting would otherwise cost as much as the work on four levels.
/// </summary>
internal readonly record struct SixteenLevels(Vector128<uint> A, Vector128<uint> B, Vector128<uint> C, Vector128<uint> D);
