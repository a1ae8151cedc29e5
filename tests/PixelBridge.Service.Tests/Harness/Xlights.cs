using System.Text;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config.Importing;

namespace PixelBridge.Service.Tests;

/// <summary>Small show folders. Their XML is written with ' for ".</summary>
internal static class Xlights
{
    /// <summary>One DDP controller, "Pi", so that every address is an absolute channel.</summary>
    public static readonly string Ddp = Controller("Pi", Net("DDP", 1, 500_000));

    public static string Net(string type, int universe, int channels, string more = "", string address = "192.0.2.1") =>
        $"<network NetworkType='{type}' ComPort='{address}' BaudRate='{universe}' MaxChannels='{channels}' {more}/>";

    public static string Controller(string name, string networks, string more = "FullxLightsControl='TRUE'") =>
        $"<Controller Name='{name}' {more}>{networks}</Controller>\n";

    /// <param name="port">0 for none.</param>
    public static string Model(string name, string start, string attributes, int port = 1, string settings = "") =>
        $"<model name='{name}' StartChannel='{start.Replace("<", "&lt;")}' {attributes}>"
        + (port > 0 ? $"<ControllerConnection Port='{port}' Protocol='ws2811' {settings}/>" : "")
        + "</model>\n";

    public static string Line(string name, string start, int nodes, int port = 1, string settings = "", string more = "") =>
        Model(name, start, $"DisplayAs='Single Line' parm1='1' parm2='{nodes}' {more}", port, settings);

    public static string NetworksFile(string networks) => $"<?xml version='1.0' encoding='UTF-8'?>\n<Networks>\n{networks}</Networks>\n";

    public static string ModelsFile(string models) =>
        $"<?xml version='1.0' encoding='UTF-8'?>\n<xrgb>\n<models>\n{models}</models>\n</xrgb>\n";

    public static XlightsShow ShowOf(string models, string? networks = null) =>
        new(Encoding.UTF8.GetBytes(NetworksFile(networks ?? Ddp)), Encoding.UTF8.GetBytes(ModelsFile(models)));

    public static ImportResult Import(string models, string? networks = null, string chip = "ws2811", string controller = "Pi") =>
        ShowOf(models, networks).Import(controller, chip, new Wiring(null, "virtual"), Pi4);

    /// <summary>As the config reader finds them in the text that was written.</summary>
    public static Segment[] Segments(this ImportResult result) => [.. result.Plan.Outputs.SelectMany(output => output.Settings.Segments)];

    /// <summary>Such as "1: a 50@1, b 10@151; 2: c 5@181": each port with its segments' names, pixels and show channels.</summary>
    public static string Patch(this ImportResult result) =>
        string.Join(
            "; ",
            result.Plan.Outputs.Select(output =>
                $"{output.Settings.Name["port ".Length..]}: "
                + string.Join(", ", output.Settings.Segments.Select(segment => $"{segment.Name} {segment.Pixels}@{segment.ShowChannel}"))
            )
        );
}
