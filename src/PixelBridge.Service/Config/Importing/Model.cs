namespace PixelBridge.Service.Config.Importing;

/// <summary>Nodes that follow each other on one wire.</summary>
/// <param name="FirstChannel">The absolute channel of the first node.</param>
internal readonly record struct NodeRun(long FirstChannel, long Nodes);

/// <summary>Why a model could not be given its channels.</summary>
/// <param name="Culprit">The model that is wrong. It is either the model itself, or one on which its start depends.</param>
/// <param name="Reason">The words that follow the culprit's name, such as "has no start channel".</param>
internal sealed record ModelFault(Model Culprit, string Reason);

/// <summary>A model of xlights_rgbeffects.xml, and what <see cref="ModelPlacer"/> has found out about it.</summary>
internal sealed class Model(XlightsElement element)
{
    public XlightsElement Element => element;

    public string Name { get; } = element["name"] ?? "unnamed";

    public string QuotedName => ImportNotes.Quote(Name);

    public ControllerConnection Connection { get; } = ControllerConnection.Of(element);

    /// <summary>Whether each string may have a start channel of its own, in the attributes String1, String2 and so on.</summary>
    public bool HasIndividualStarts => element.IsTrue("Advanced");

    /// <summary>The shape is set once the model has been placed.</summary>
    public ModelShape? Shape { get; set; }

    public bool IsPlaced => Shape is not null;

    /// <summary>The model's lowest absolute channel. It may be known even when the model's size is not.</summary>
    public long? FirstChannel { get; set; }

    public long LastChannel { get; set; }

    /// <summary>One run for each port that the model takes. A model with a fault has none.</summary>
    public NodeRun[] Runs { get; set; } = [];

    public ModelFault? Fault { get; set; }
}
