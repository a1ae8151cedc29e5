using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>One of a model's strings, in nodes from the model's start.</summary>
internal readonly record struct Strand(long Offset, long Nodes);

/// <summary>A model's size and strings, which do not depend on where it starts.</summary>
internal sealed record Shape(NodeKind Node, Strand[] Strings)
{
    /// <summary>All the strings are wired on from each other, as arches are.</summary>
    public bool IsOnOnePort { get; init; }

    /// <summary>Its nodes are numbered through all its strings, so starts of their own only say where each string is cut.</summary>
    public bool IsNumbered { get; init; }

    /// <summary>Nodes at the start that the model does not draw.</summary>
    public int UnusedBefore { get; init; }

    /// <summary>Nodes at the end of each string that the model does not draw.</summary>
    public int UnusedAfter { get; init; }

    public long Nodes => Strings.Max(strand => strand.Offset + strand.Nodes);

    /// <summary>Strings that each run from their offset to the next higher one.</summary>
    public static Shape Cut(NodeKind node, long[] offsets, long nodes)
    {
        if (Array.FindIndex(offsets, offset => offset < 0 || offset >= nodes) is >= 0 and var bad)
        {
            throw new ModelException($"starts string {bad + 1} at node {offsets[bad] + 1}, but has {Words.Count(nodes, "node")}");
        }

        long[] cuts = [.. offsets.Distinct().Order(), nodes];
        return new Shape(node, [.. offsets.Select(offset => new Strand(offset, cuts[Array.BinarySearch(cuts, offset) + 1] - offset))]);
    }
}

/// <summary>Why a model cannot be placed, to follow its name. It fails only that model and those that start from it.</summary>
internal sealed class ModelException(string message) : Exception(message);
