using System.Globalization;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Remote.Web;

/// <summary>A universe's merged levels.</summary>
internal sealed class UniverseRoutes(Bridge bridge)
{
    public void Map(IEndpointRouteBuilder routes) => routes.MapGet("/api/universes/{number}", http => Levels(http, http.Part("number")));

    private Task Levels(HttpContext http, string number) =>
        int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var universe)
        && Array.Find(bridge.Receiver.Universes, feed => feed.Universe.Number == universe) is { } found
            ? http.Json(new LevelsReport(universe, Array.ConvertAll(found.Levels, int (level) => level)), ApiJson.Default.LevelsReport)
            : http.Refuse(404, $"Universe {Words.Quote(number)} is not mapped.");
}
