using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>How many strings and nodes each of xLights' model types has.</summary>
internal static class ModelTypes
{
    private const int MostStrings = 10_000;

    private const int MostNodes = 10_000_000;

    /// <summary>Whether an attribute lists nodes, and so may be of any length.</summary>
    public static bool IsList(string attribute) => attribute is "CustomModel" or "CustomModelCompressed" or "DropPattern";

    /// <exception cref="ModelException">The type is unknown, or its numbers make no model.</exception>
    public static Shape ShapeOf(Element model)
    {
        var type = model["DisplayAs"] ?? "";
        if (type.StartsWith("Dmx", StringComparison.OrdinalIgnoreCase) || type == "Channel Block")
        {
            return Even(NodeKind.Dimmer, 1, P(1, type == "Channel Block" ? "NumChannels" : "DmxChannelCount"));
        }

        var node = NodeKind.Of(model) ?? throw new ModelException($"has the unknown string type {Words.Quote(model["StringType"]!)}");
        return type switch
        {
            "Single Line" or "Star" or "Icicles" or "Wreath" or "Circle" => Strings(P(1, "NumStrings"), P(2, "NodesPerString")),
            "Matrix" or "Horiz Matrix" or "Vert Matrix" => Folded(),
            _ when type.Split(' ')[0] is "Tree" or "Sphere" => Folded(),
            "Arches" => Even(node, model["LayerSizes"] is null ? P(1, "NumArches") : 1, P(2, "NodesPerArch")) with { IsOnOnePort = true },
            "Candy Canes" => Strings(P(1, "NumCanes"), P(2, "NodesPerCane")) with { IsOnOnePort = true },
            "Window Frame" => Strings(1, P(1, "TopNodes") + (2 * P(2, "SideNodes")) + P(3, "BottomNodes")),
            "Spinner" => Strings(P(1, "NumStrings"), P(2, "NodesPerArm") * P(3, "ArmsPerString")),
            "Image" or "Label" => Strings(1, 1),
            "Cube" => Cube(model.Whole("Strings") ?? 1, Nodes(P(1, "CubeWidth") * P(2, "CubeHeight")) * P(3, "CubeDepth")),
            "Custom" => Custom(model, node),
            "Poly Line" => Line("PolyStrings", "PolyNode", PolyLineNodes(model, P(2, "NodesPerString")), dividesFirst: true),
            "MultiPoint" => Line("MultiStrings", "MultiNode", model.Whole("NumPoints") ?? 0, dividesFirst: false),
            _ => throw new ModelException($"is of the unknown type {Words.Quote(type)}"),
        };

        // Files of 2026 name what older ones call parm1 to parm3.
        long P(int number, string name) => Math.Max(0, model.Whole(name) ?? model.Whole($"parm{number}") ?? 1);

        Shape Strings(long strings, long nodes) => Even(node, strings, node.IsDumb ? 1 : nodes);

        // A string is folded into strands of equal length, and what is left over is not drawn.
        Shape Folded()
        {
            var (strings, nodes) = (P(1, "NumStrings"), Nodes(P(2, "NodesPerString")));
            var over = node.IsDumb ? 0 : (int)(nodes % Math.Clamp(P(3, "StrandsPerString"), 1, nodes));
            return strings == 1 ? Strings(1, nodes - over) : Strings(strings, nodes) with { UnusedAfter = over };
        }

        Shape Cube(int strings, long nodes)
        {
            var each = (Nodes(nodes) + Count(strings) - 1) / strings;
            return node.IsDumb ? Strings(strings, 1) : Cut(node, nodes, strings, index => (index * each) + 1);
        }

        Shape Line(string count, string start, long nodes, bool dividesFirst) =>
            model.Whole(count).GetValueOrDefault(1) is var strings && node.IsDumb
                ? Strings(strings, 1)
                : Cut(
                    node,
                    nodes,
                    strings,
                    index => model.Whole($"{start}{index + 1}") ?? (dividesFirst ? index * (nodes / strings) : index * nodes / strings) + 1
                );
    }

    private static Shape Even(NodeKind node, long strings, long nodes) =>
        new(node, [.. Enumerable.Range(0, Count(strings)).Select(index => new Strand(index * nodes, Nodes(nodes)))]);

    /// <param name="startOf">A string's first node, counted from 1.</param>
    private static Shape Cut(NodeKind node, long nodes, int strings, Func<int, long> startOf)
    {
        Nodes(nodes);
        long[] offsets = Count(strings) == 1 ? [0] : [.. Enumerable.Range(0, strings).Select(index => startOf(index) - 1)];
        return Shape.Cut(node, offsets, nodes);
    }

    // Numbers repeat and have gaps, so the size is the highest, not the count of cells.
    private static Shape Custom(Element model, NodeKind node)
    {
        var compressed = model["CustomModelCompressed"];
        var grid = (compressed ?? model["CustomModel"]).AsSpan();
        var (lowest, highest) = (int.MaxValue, 0);
        foreach (var cell in grid.SplitAny(compressed is null ? ",;|" : ";"))
        {
            if (Element.Atoi(grid[cell]) is > 0 and var number)
            {
                (lowest, highest) = (Math.Min(lowest, number), Math.Max(highest, number));
            }
        }

        // In older files StringN is a node's number, unless the strings have start channels of their own.
        var strings = model.Whole("CustomStrings") ?? 1;
        var shape = Cut(
            node,
            highest,
            strings,
            index =>
                model.Whole($"NodeStart{index + 1}")
                ?? (model.Is("Advanced") ? null : model.Whole($"String{index + 1}"))
                ?? ((long)index * highest / strings) + 1
        );
        return shape with { IsNumbered = true, UnusedBefore = lowest - 1 };
    }

    // The pattern gives the nodes of each drop in turn. Segments count drops; without them, whole drops are added until there are enough.
    private static long PolyLineNodes(Element model, long wanted)
    {
        var listed = (model["DropPattern"] ?? "1").Split(',', MostStrings + 1);
        if (listed.Length > MostStrings)
        {
            throw new ModelException($"has a pattern of more than {MostStrings:N0} drops");
        }

        var pattern = listed.Select(drop => Nodes(Math.Max(1, Math.Abs(Element.Atoi(drop))))).ToArray();
        var round = Nodes(pattern.Sum());
        if (model["Seg1"] is not null)
        {
            var segments = Math.Clamp((model.Whole("NumPoints") ?? 2) - 1, 0, model.Attributes.Count);
            var drops = Nodes(Enumerable.Range(1, segments).Sum(index => Math.Max(0L, model.Whole($"Seg{index}") ?? 0)));
            return (drops / pattern.Length * round) + pattern.Take((int)(drops % pattern.Length)).Sum();
        }

        var nodes = wanted / round * round;
        for (var drop = 0; nodes < wanted; drop++)
        {
            nodes += pattern[drop];
        }

        return nodes;
    }

    private static int Count(long strings) =>
        strings is >= 1 and <= MostStrings
            ? (int)strings
            : throw new ModelException($"has {strings:N0} strings, where 1 to {MostStrings:N0} can be read");

    private static long Nodes(long nodes) =>
        nodes is >= 1 and <= MostNodes ? nodes : throw new ModelException($"has {nodes:N0} nodes, where 1 to {MostNodes:N0} can be read");
}
