// Monitors the MQTT topics that appsettings.json names, and logs their alerts, until Ctrl-C.
// Arguments overrule the file, as in --StreamEvt:Mqtt localhost:1884.
using Microsoft.Extensions.Hosting;
using StreamEvt.Hosting;

var settings = new HostApplicationBuilderSettings { Args = args, ContentRootPath = AppContext.BaseDirectory };
var builder = Host.CreateApplicationBuilder(settings);
builder.Services.AddStreamEvt(builder.Configuration.GetSection("StreamEvt"));
await builder.Build().RunAsync();
