// Readies a one-time link for copying. With no address configured, the server gives only its path.
const link = document.querySelector("#one-time-link");

if (link instanceof HTMLTextAreaElement) {
  link.value = new URL(link.value, location.origin).href;
  link.focus();
  link.select();
}
