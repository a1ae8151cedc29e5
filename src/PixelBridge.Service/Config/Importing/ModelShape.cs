using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>One of a model's strings.</summary>
/// <param name="NodeOffset">How many nodes lie between the model's start and this string's.</param>
internal readonly record struct ModelString(long NodeOffset, long Nodes);

/// <summary>A model's size and strings, which do not depend on where it starts.</summary>
internal sealed record ModelShape(NodeKind Node, ModelString[] Strings)
{
    /// <summary>Whether each string is wired on from the one before, as arches are.</summary>
    public bool IsOnOnePort { get; init; }

    /// <summary>
    /// Whether the nodes are numbered through all the strings, as in a custom model. The strings' individual start channels then only
    /// say where the nodes are cut into strings.
    /// </summary>
    public bool HasNumberedNodes { get; init; }

    /// <summary>How many nodes at the model's start it does not draw.</summary>
    public int UnusedNodesBefore { get; init; }

    /// <summary>How many nodes at the end of each string the model does not draw.</summary>
    public int UnusedNodesAfter { get; init; }

    public long Nodes => Strings.Max(modelString => modelString.NodeOffset + modelString.Nodes);

    /// <summary>Cuts a model's nodes into strings. Each runs from its own offset to the next higher one, or to the model's end.</summary>
    public static ModelShape CutAt(NodeKind node, long[] offsets, long nodes)
    {
        foreach (var (index, offset) in offsets.Index())
        {
            if (offset < 0 || offset >= nodes)
            {
                throw new ModelException($"starts string {index + 1} at node {offset + 1}, but has {Words.Count(nodes, "node")}");
            }
        }

        long[] cuts = [.. offsets.Distinct().Order(), nodes];
        return new ModelShape(node, [.. offsets.Select(StringAt)]);

        ModelString StringAt(long offset)
        {
            var nextCut = cuts[Array.BinarySearch(cuts, offset) + 1];
            return new ModelString(offset, nextCut - offset);
        }
    }

    /// <summary>How many channels lie between the model's start and the start of one of its strings.</summary>
    public long ChannelOffsetOf(int stringIndex) => Strings[stringIndex].NodeOffset * Node.Channels;
}
