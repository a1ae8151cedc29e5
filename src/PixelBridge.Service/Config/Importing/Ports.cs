using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>One of a model's strings on its port.</summary>
internal sealed record PortString(Model Model, long Port, long Remote, NodeRun Run)
{
    public NodeKind Node => Model.Shape!.Node;

    public long End => Run.First + (Run.Nodes * Node.Channels);

    public string Where => $"{Model.Quoted} on port {Port}";
}

/// <summary>Which strings are on a controller's pixel ports, in wire order. A model's own Controller attribute is often missing.</summary>
internal static class Ports
{
    /// <summary>A string is the controller's in whose channels it starts.</summary>
    public static ILookup<Controller?, PortString> Of(ChannelSpace space, IEnumerable<Model> models) =>
        models
            .Where(model => model.Connection.IsOnPixelPort)
            .SelectMany(StringsOf)
            .OrderBy(part => part.Port)
            .ThenBy(part => part.Remote)
            .ThenBy(part => part.Run.First)
            .ThenByDescending(part => part.End)
            .ToLookup(part => space.OwnerOf(part.Run.First));

    /// <summary>Names the models that are, or may be, this controller's, but that reach none of its outputs.</summary>
    public static void NoteLeftOut(Controller controller, IEnumerable<Model> models, Notes notes)
    {
        foreach (var model in models)
        {
            var (connection, isHere) = (model.Connection, model.First is { } first && controller.Has(first));
            if (model.Fault is var (culprit, why) && (isHere || (model.First is null && connection.IsOnPixelPort)))
            {
                var cause = culprit == model ? $"it {why}" : $"its start depends on {culprit.Quoted}, which {why}";
                var effect = connection.IsOnPixelPort
                    ? $" {(isHere ? "Whatever" : "If it is on this controller, whatever")} follows it on port {connection.Port} is out of place."
                    : "";
                notes.Add($"{model.Quoted} is left out: {cause}.{effect} Mend it in xLights, or add its segment by hand.");
            }
            else if (isHere && !connection.IsOnPixelPort)
            {
                notes.Add(
                    connection.IsSerialOrPanel
                        ? $"Left out, since {Words.Quote(connection.Protocol!)} is not a pixel protocol"
                        : "Left out, since xLights gives them this controller's channels but no port or protocol",
                    model.Quoted
                );
            }
        }
    }

    /// <summary>Of two strings that overlap, xLights keeps the earlier, or the longer if they start together.</summary>
    public static List<PortString> WithoutOverlaps(IEnumerable<PortString> port, Notes notes)
    {
        var kept = new List<PortString>();
        foreach (var part in port)
        {
            if (kept is [.., var before] && before.Remote == part.Remote && part.Run.First < before.End)
            {
                notes.Add(
                    "Left out, as in xLights, since they share channels with another model on their port",
                    $"{part.Where} (with {before.Model.Quoted})"
                );
            }
            else
            {
                kept.Add(part);
            }
        }

        return kept;
    }

    public static void NoteWiring(PortString part, Notes notes)
    {
        if (part.Remote > 0 || part.Model.Connection.StringsPerPort > 1)
        {
            var letter = part.Remote is > 0 and <= 26 ? $" ({(char)('A' + part.Remote - 1)})" : "";
            notes.Add(
                "Smart remotes need their maker's signalling, which PixelBridge does not send. "
                    + "Each port's remotes are joined in order, so wire their strings on from each other",
                part.Where + letter
            );
        }

        if (part.Model.Shape!.UnusedBefore is > 0 and var unused)
        {
            notes.Add(
                $"{part.Model.Quoted} has no node below {unused + 1}. xLights gives its port {Words.Count(unused, "pixel")} too few, "
                    + "which cuts its end off; here it has them all, so check what follows it on the port."
            );
        }
    }

    private static IEnumerable<PortString> StringsOf(Model model)
    {
        for (var index = 0; index < model.Runs.Length; index++)
        {
            var (port, remote) = model.Connection.PlaceOf(index);
            yield return new PortString(model, port, remote, model.Runs[index]);
        }
    }
}
