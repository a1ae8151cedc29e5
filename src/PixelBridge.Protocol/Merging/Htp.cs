using System.Runtime.Intrinsics;

namespace PixelBridge.Protocol.Merging;

/// <summary>Merges by "highest takes precedence": each merged level is raised to the sender's.</summary>
internal static class Htp
{
    public static void Merge(ReadOnlySpan<byte> levels, Span<byte> merged)
    {
        while (levels.Length >= Vector128<byte>.Count)
        {
            Vector128.Max(Vector128.Create(levels), Vector128.Create<byte>(merged)).CopyTo(merged);
            levels = levels[Vector128<byte>.Count..];
            merged = merged[Vector128<byte>.Count..];
        }

        MergePlain(levels, merged);
    }

    /// <summary>This is the plain version. The tests check <see cref="Merge"/> against it.</summary>
    public static void MergePlain(ReadOnlySpan<byte> levels, Span<byte> merged)
    {
        for (var slot = 0; slot < levels.Length; slot++)
        {
            merged[slot] = Math.Max(merged[slot], levels[slot]);
        }
    }
}
