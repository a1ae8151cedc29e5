using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Nodes that follow each other on one wire, from an absolute channel.</summary>
internal readonly record struct NodeRun(long First, long Nodes);

/// <summary>A model of xlights_rgbeffects.xml, and what <see cref="ModelPlacer"/> has found out about it.</summary>
internal sealed class Model(Element element)
{
    public Element Element => element;

    public string Name { get; } = element["name"] ?? "unnamed";

    public string Quoted => Words.Quote(Name, 100);

    public Connection Connection { get; } = Connection.Of(element);

    public Shape? Shape { get; set; }

    /// <summary>Its lowest channel. This may be known of a model whose size is not.</summary>
    public long? First { get; set; }

    public long Last { get; set; }

    /// <summary>One for each port that it takes; empty if it has a fault.</summary>
    public NodeRun[] Runs { get; set; } = [];

    /// <summary>The model at the root of the trouble, which may be this one, and what is wrong with that.</summary>
    public (Model Culprit, string Why)? Fault { get; set; }
}
