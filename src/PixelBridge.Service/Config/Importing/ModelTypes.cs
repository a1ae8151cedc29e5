using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Works out how many strings and nodes a model has, by the rules of each of xLights' model types.</summary>
internal sealed class ModelTypes
{
    private const int MostStrings = 10_000;
    private const int MostNodes = 10_000_000;

    private readonly XlightsElement _model;
    private readonly NodeKind _node;

    private ModelTypes(XlightsElement model, NodeKind node)
    {
        _model = model;
        _node = node;
    }

    /// <summary>Whether an attribute lists nodes, and so may be of any length.</summary>
    public static bool IsListOfNodes(string attribute) => attribute is "CustomModel" or "CustomModelCompressed" or "DropPattern";

    /// <exception cref="ModelException">The type is unknown, or its numbers make no model.</exception>
    public static ModelShape ShapeOf(XlightsElement model)
    {
        var type = model["DisplayAs"] ?? "";
        if (type == "Channel Block")
        {
            return new ModelTypes(model, NodeKind.Dimmer).Dimmers("NumChannels");
        }

        if (type.StartsWith("Dmx", StringComparison.OrdinalIgnoreCase))
        {
            return new ModelTypes(model, NodeKind.Dimmer).Dimmers("DmxChannelCount");
        }

        var node = NodeKind.Of(model) ?? throw new ModelException($"has the unknown string type {Words.Quote(model["StringType"]!)}");
        return new ModelTypes(model, node).ShapeOfLights(type);
    }

    private static int CheckedStrings(long strings) =>
        strings is >= 1 and <= MostStrings
            ? (int)strings
            : throw new ModelException($"has {strings:N0} strings, where 1 to {MostStrings:N0} can be read");

    private static long CheckedNodes(long nodes) =>
        nodes is >= 1 and <= MostNodes ? nodes : throw new ModelException($"has {nodes:N0} nodes, where 1 to {MostNodes:N0} can be read");

    private ModelShape ShapeOfLights(string type)
    {
        // These two types have their angle after their name, as in "Tree 360".
        if (type.Split(' ')[0] is "Tree" or "Sphere")
        {
            return Matrix();
        }

        return type switch
        {
            "Single Line" or "Star" or "Icicles" or "Wreath" or "Circle" => Strings(Parm(1, "NumStrings"), Parm(2, "NodesPerString")),
            "Matrix" or "Horiz Matrix" or "Vert Matrix" => Matrix(),
            "Arches" => Arches(),
            "Candy Canes" => Strings(Parm(1, "NumCanes"), Parm(2, "NodesPerCane")) with { IsOnOnePort = true },
            "Window Frame" => Strings(1, Parm(1, "TopNodes") + (2 * Parm(2, "SideNodes")) + Parm(3, "BottomNodes")),
            "Spinner" => Strings(Parm(1, "NumStrings"), Parm(2, "NodesPerArm") * Parm(3, "ArmsPerString")),
            "Image" or "Label" => Strings(1, 1),
            "Cube" => Cube(),
            "Custom" => Custom(),
            "Poly Line" => PolyLine(),
            "MultiPoint" => MultiPoint(),
            _ => throw new ModelException($"is of the unknown type {Words.Quote(type)}"),
        };
    }

    /// <summary>Reads one of a model's three main numbers. Files of 2026 name them, and older files call them parm1 to parm3.</summary>
    private long Parm(int number, string name) => Math.Max(0, _model.WholeNumber(name) ?? _model.WholeNumber($"parm{number}") ?? 1);

    private ModelShape Dimmers(string countAttribute) => EqualStrings(1, Parm(1, countAttribute));

    /// <summary>Makes strings of equal length. A dumb string is one node, however many lights it has.</summary>
    private ModelShape Strings(long strings, long nodesEach) => EqualStrings(strings, _node.IsDumb ? 1 : nodesEach);

    private ModelShape EqualStrings(long strings, long nodesEach)
    {
        var count = CheckedStrings(strings);
        var nodes = CheckedNodes(nodesEach);
        return new ModelShape(_node, [.. Enumerable.Range(0, count).Select(index => new ModelString(index * nodes, nodes))]);
    }

    /// <param name="firstNodeOf">Given a string's index, it gives the string's first node, counted from 1.</param>
    private ModelShape CutIntoStrings(long nodes, int strings, Func<int, long> firstNodeOf)
    {
        nodes = CheckedNodes(nodes);
        strings = CheckedStrings(strings);
        long[] offsets = strings == 1 ? [0] : [.. Enumerable.Range(0, strings).Select(index => firstNodeOf(index) - 1)];
        return ModelShape.CutAt(_node, offsets, nodes);
    }

    private ModelShape Arches()
    {
        var isOneLayeredArch = _model["LayerSizes"] is not null;
        var arches = isOneLayeredArch ? 1 : Parm(1, "NumArches");
        return EqualStrings(arches, Parm(2, "NodesPerArch")) with { IsOnOnePort = true };
    }

    /// <summary>Each string is folded into strands of equal length, and the nodes that are left over are not drawn.</summary>
    private ModelShape Matrix()
    {
        var strings = Parm(1, "NumStrings");
        var nodesEach = CheckedNodes(Parm(2, "NodesPerString"));
        var strands = Math.Clamp(Parm(3, "StrandsPerString"), 1, nodesEach);
        var leftOver = _node.IsDumb ? 0 : (int)(nodesEach % strands);
        if (strings == 1)
        {
            return Strings(1, nodesEach - leftOver);
        }

        return Strings(strings, nodesEach) with { UnusedNodesAfter = leftOver };
    }

    private ModelShape Cube()
    {
        var nodesInLayer = CheckedNodes(Parm(1, "CubeWidth") * Parm(2, "CubeHeight"));
        var nodes = CheckedNodes(nodesInLayer * Parm(3, "CubeDepth"));
        var strings = CheckedStrings(_model.WholeNumber("Strings") ?? 1);
        if (_node.IsDumb)
        {
            return Strings(strings, 1);
        }

        // The division rounds up, so the last string may be shorter than the others.
        var nodesEach = (nodes + strings - 1) / strings;
        return CutIntoStrings(nodes, strings, index => (index * nodesEach) + 1);
    }

    /// <summary>A custom model's node numbers may repeat and have gaps, so its size is its highest number.</summary>
    private ModelShape Custom()
    {
        var compressed = _model["CustomModelCompressed"];
        var grid = (compressed ?? _model["CustomModel"]).AsSpan();
        var cellSeparators = compressed is null ? ",;|" : ";";
        var lowest = int.MaxValue;
        var highest = 0;
        foreach (var cell in grid.SplitAny(cellSeparators))
        {
            var number = XlightsElement.ParseLeadingInteger(grid[cell]);
            if (number > 0)
            {
                lowest = Math.Min(lowest, number);
                highest = Math.Max(highest, number);
            }
        }

        var strings = _model.WholeNumber("CustomStrings") ?? 1;
        return CutIntoStrings(highest, strings, FirstNodeOf) with { HasNumberedNodes = true, UnusedNodesBefore = lowest - 1 };

        long FirstNodeOf(int index)
        {
            // In older files StringN is a node's number, unless the strings have individual start channels.
            var olderStart = _model.IsTrue("Advanced") ? null : _model.WholeNumber($"String{index + 1}");
            var evenStart = ((long)index * highest / strings) + 1;
            return _model.WholeNumber($"NodeStart{index + 1}") ?? olderStart ?? evenStart;
        }
    }

    private ModelShape MultiPoint()
    {
        long nodes = _model.WholeNumber("NumPoints") ?? 0;
        var strings = _model.WholeNumber("MultiStrings") ?? 1;
        if (_node.IsDumb)
        {
            return Strings(strings, 1);
        }

        return CutIntoStrings(nodes, strings, index => _model.WholeNumber($"MultiNode{index + 1}") ?? (index * nodes / strings) + 1);
    }

    private ModelShape PolyLine()
    {
        var nodes = PolyLineNodes();
        var strings = _model.WholeNumber("PolyStrings") ?? 1;
        if (_node.IsDumb)
        {
            return Strings(strings, 1);
        }

        // Unlike a MultiPoint, a Poly Line divides first, so its last string gets all the nodes that are left over.
        return CutIntoStrings(nodes, strings, index => _model.WholeNumber($"PolyNode{index + 1}") ?? (index * (nodes / strings)) + 1);
    }

    /// <summary>
    /// A Poly Line is a row of drops, whose sizes repeat a pattern. If it has segments, they give the number of drops. Otherwise whole
    /// drops are added until there are at least NodesPerString nodes: with the pattern 3,4 and 8 nodes wanted, there are 10.
    /// </summary>
    private long PolyLineNodes()
    {
        var dropSizes = DropPattern();
        var nodesInPattern = CheckedNodes(dropSizes.Sum());
        if (_model["Seg1"] is not null)
        {
            // No segment can be given without an attribute, so a false NumPoints cannot make this take long.
            var segments = Math.Clamp((_model.WholeNumber("NumPoints") ?? 2) - 1, 0, _model.Attributes.Count);
            var drops = CheckedNodes(Enumerable.Range(1, segments).Sum(number => Math.Max(0L, _model.WholeNumber($"Seg{number}") ?? 0)));
            var (wholePatterns, extraDrops) = Math.DivRem(drops, dropSizes.Length);
            return (wholePatterns * nodesInPattern) + dropSizes.Take((int)extraDrops).Sum();
        }

        var wanted = Parm(2, "NodesPerString");
        var nodes = wanted - (wanted % nodesInPattern);
        foreach (var dropSize in dropSizes)
        {
            if (nodes >= wanted)
            {
                break;
            }

            nodes += dropSize;
        }

        return nodes;
    }

    private long[] DropPattern()
    {
        var drops = (_model["DropPattern"] ?? "1").Split(',', MostStrings + 1);
        if (drops.Length > MostStrings)
        {
            throw new ModelException($"has a pattern of more than {MostStrings:N0} drops");
        }

        var sizes = drops.Select(drop => Math.Abs(XlightsElement.ParseLeadingInteger(drop)));
        return [.. sizes.Select(size => CheckedNodes(Math.Max(1, size)))];
    }
}
