using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>One of a model's strings, on its port.</summary>
/// <param name="SmartRemote">The smart remote on that port, counted from 1 for A. As in xLights, 0 means that there is none.</param>
internal sealed record PortString(Model Model, long Port, long SmartRemote, NodeRun Run)
{
    public NodeKind Node => Model.Shape!.Node;

    /// <summary>The absolute channel just after this string's last one.</summary>
    public long EndChannel => Run.FirstChannel + (Run.Nodes * Node.Channels);

    /// <summary>How a note names this string.</summary>
    public string Description => $"{Model.QuotedName} on port {Port}";
}

/// <summary>Finds the strings that are on each controller's pixel ports.</summary>
internal static class PortStrings
{
    /// <summary>
    /// Gives each controller's strings by port, and in wire order within a port. A string belongs to the controller in whose channels it
    /// starts, because a model's own Controller attribute is often missing.
    /// </summary>
    public static ILookup<Controller?, PortString> ByController(ChannelSpace space, IEnumerable<Model> models) =>
        models
            .Where(model => model.Connection.IsOnPixelPort)
            .SelectMany(StringsOf)
            .OrderBy(portString => portString.Port)
            .ThenBy(portString => portString.SmartRemote)
            .ThenBy(portString => portString.Run.FirstChannel)
            .ThenByDescending(portString => portString.EndChannel)
            .ToLookup(portString => space.OwnerOf(portString.Run.FirstChannel));

    /// <summary>Names the models that are this controller's, or that may be, but that reach none of its outputs.</summary>
    public static void NoteModelsLeftOut(Controller controller, IEnumerable<Model> models, ImportNotes notes)
    {
        foreach (var model in models)
        {
            var connection = model.Connection;
            var isHere = model.FirstChannel is { } channel && controller.HasChannel(channel);
            var mayBeHere = model.FirstChannel is null && connection.IsOnPixelPort;
            if (model.Fault is not null && (isHere || mayBeHere))
            {
                notes.Add(DescribeFault(model, model.Fault, isHere));
            }
            else if (isHere && connection.IsSerialOrPanel)
            {
                notes.Add($"Left out, since {Words.Quote(connection.Protocol!)} is not a pixel protocol", model.QuotedName);
            }
            else if (isHere && !connection.IsOnPixelPort)
            {
                notes.Add("Left out, since xLights gives them this controller's channels but no port or protocol", model.QuotedName);
            }
        }
    }

    /// <summary>Of two strings that overlap, this keeps the earlier, or the longer if they start together. So does xLights.</summary>
    public static List<PortString> WithoutOverlaps(IEnumerable<PortString> port, ImportNotes notes)
    {
        var kept = new List<PortString>();
        foreach (var portString in port)
        {
            var previous = kept.LastOrDefault();
            if (previous is not null && previous.SmartRemote == portString.SmartRemote && portString.Run.FirstChannel < previous.EndChannel)
            {
                notes.Add(
                    "Left out, as in xLights, since they share channels with another model on their port",
                    $"{portString.Description} (with {previous.Model.QuotedName})"
                );
            }
            else
            {
                kept.Add(portString);
            }
        }

        return kept;
    }

    private static string DescribeFault(Model model, ModelFault fault, bool isKnownToBeHere)
    {
        var (culprit, reason) = fault;
        var cause = culprit == model ? $"it {reason}" : $"its start depends on {culprit.QuotedName}, which {reason}";
        var effect = "";
        if (model.Connection.IsOnPixelPort)
        {
            var opening = isKnownToBeHere ? "Whatever" : "If it is on this controller, whatever";
            effect = $" {opening} follows it on port {model.Connection.Port} is out of place.";
        }

        return $"{model.QuotedName} is left out: {cause}.{effect} Mend it in xLights, or add its segment by hand.";
    }

    private static IEnumerable<PortString> StringsOf(Model model)
    {
        foreach (var (index, run) in model.Runs.Index())
        {
            var position = model.Connection.PositionOf(index);
            yield return new PortString(model, position.Port, position.SmartRemote, run);
        }
    }
}
