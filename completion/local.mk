EXTRA_DIST += completion/paneld.bash

# bash-completion loads a file by its command's name.
install-data-local: completion/paneld.bash
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $< '$(DESTDIR)$(completiondir)/paneld'
	ln -sf paneld '$(DESTDIR)$(completiondir)/panelctl'
uninstall-local:
	rm -f '$(DESTDIR)$(completiondir)/paneld' '$(DESTDIR)$(completiondir)/panelctl'

package_tests += tests/package/completion.sh
